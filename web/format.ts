/** Groups a decimal's thousands as text, so no digit passes through a float. */
export const grouped = (decimal: string): string =>
  decimal.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ",").replace("-", "−"));

export const asMoment = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;

export const asWords = (name: string): string => name.charAt(0) + name.slice(1).toLowerCase().replaceAll("_", " ");

/** Money comes with its currency's own places. A computed value comes with twenty digits, and is shown rounded. */
export const forPeople = (amount: string, rounded: string): string => (/\.\d{5}/.test(amount) ? rounded : amount);
