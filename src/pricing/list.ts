// One line for each method.
export { CONTRACT } from "./contract/method.js";
export { FUND } from "./fund/method.js";
export { PENSION } from "./pension/method.js";
export { PLAN } from "./plan/method.js";
export { WHOLE_LIFE } from "./whole-life/method.js";
