/** Writing a number's text would take longer than all its arithmetic, were it done by joining strings. */

const ZERO_CODE = 48;
const POINT_CODE = 46;

/** Twenty digits from place 4 on, with room before them for those that a point moves. */
const text = new Uint8Array(24);
const words = new Uint32Array(text.buffer);
/** The four characters of each number below 10,000, as one word. */
const FOURS = new Uint32Array(
  Uint8Array.from(
    { length: 40_000 },
    (_, place) => ZERO_CODE + (Math.floor((place >> 2) / 10 ** (3 - (place & 3))) % 10),
  ).buffer,
);

const c = (place: number): number => text[place] as number;

/** Two groups of ten digits in plain notation, with the first digit worth 10^exponent, and no zeros after the last. */
export function plainDigits(top: number, bottom: number, exponent: number): string {
  const first = Math.floor(top / 1e6);
  const restOfTop = (top - first * 1e6) | 0;
  const second = (restOfTop / 100) | 0;
  const startOfBottom = Math.floor(bottom / 1e8);
  const restOfBottom = (bottom - startOfBottom * 1e8) | 0;
  const fourth = (restOfBottom / 1e4) | 0;
  words[1] = FOURS[first] as number;
  words[2] = FOURS[second] as number;
  words[3] = FOURS[(restOfTop - second * 100) * 100 + startOfBottom] as number;
  words[4] = FOURS[fourth] as number;
  words[5] = FOURS[restOfBottom - fourth * 1e4] as number;

  const point = 3 + Math.max(0, Math.min(20, exponent + 1));
  for (let place = 3; place < point; place++) text[place] = c(place + 1);
  text[point] = POINT_CODE;
  let end = 24;
  while (text[end - 1] === ZERO_CODE) end--;
  // biome-ignore format: one call with its arguments spelled out is the fast way, and needs no line for each
  const all = String.fromCharCode(
    c(3), c(4), c(5), c(6), c(7), c(8), c(9), c(10), c(11), c(12), c(13),
    c(14), c(15), c(16), c(17), c(18), c(19), c(20), c(21), c(22), c(23),
  );
  if (exponent < 0) return `0.${"0".repeat(-exponent - 1)}${all.slice(1, end - 3)}`;
  if (end - 1 === point) return all.slice(0, point - 3).padEnd(exponent + 1, "0");
  return end === 24 ? all : all.slice(0, end - 3);
}
