// Prints the bare loop's milliseconds. It has a process to itself, as a second loop or a transferred buffer slows it.
import { bareLoop, madeUpBook } from "./bare-projection.mjs";
import { medianTime } from "./harness.mjs";

console.log(medianTime(bareLoop(madeUpBook(10_000, process.argv[2] === "true")), 41));
