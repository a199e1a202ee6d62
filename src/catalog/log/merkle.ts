import { createHash } from "node:crypto";
import { at } from "../../base/lists.js";

/** The Merkle tree of RFC 6962, section 2.1. */

const hashOf = (...parts: Uint8Array[]): Buffer => createHash("sha256").update(Buffer.concat(parts)).digest();

export const EMPTY_ROOT: Buffer = hashOf();
export const leafHash = (data: Uint8Array | string): Buffer => hashOf(Buffer.of(0), Buffer.from(data));
export const nodeHash = (left: Uint8Array, right: Uint8Array): Buffer => hashOf(Buffer.of(1), left, right);

/** The leaves from the index `from` up to, but not including, the index `to`. */
export type Span = readonly [from: number, to: number];

/** Where a tree of two leaves or more splits: after the largest power of two below its size. */
export function splitOf([from, to]: Span): number {
  let width = 1;
  while (2 * width < to - from) width *= 2;
  return from + width;
}

/** The root hash of a span. `known` gives the hash of each leaf, and of any larger span whose hash it already has. */
export function rootOf(span: Span, known: (span: Span) => Buffer | undefined): Buffer {
  const [from, to] = span;
  const own = from === to ? EMPTY_ROOT : known(span);
  if (own) return own;
  if (to - from === 1) throw new RangeError(`Leaf ${from} is not known`);
  const middle = splitOf(span);
  return nodeHash(rootOf([from, middle], known), rootOf([middle, to], known));
}

/** The siblings on the way from the root down to the first span that `isEnd` accepts, lowest first. */
function pathTo(
  size: number,
  goesLeft: (middle: number) => boolean,
  isEnd: (span: Span) => boolean,
): { end: Span; siblings: Span[] } {
  const siblings: Span[] = [];
  let span: Span = [0, size];
  while (!isEnd(span)) {
    const middle = splitOf(span);
    const [left, right]: [Span, Span] = [
      [span[0], middle],
      [middle, span[1]],
    ];
    siblings.unshift(goesLeft(middle) ? right : left);
    span = goesLeft(middle) ? left : right;
  }
  return { end: span, siblings };
}

/** The spans whose hashes prove the leaf at `index`, from the leaf to the root. */
export const inclusionSpans = (index: number, size: number): Span[] =>
  pathTo(
    size,
    (middle) => index < middle,
    ([from, to]) => to - from === 1,
  ).siblings;

const pathBetween = (older: number, size: number): ReturnType<typeof pathTo> =>
  pathTo(
    size,
    (middle) => older <= middle,
    ([, to]) => to === older,
  );

/**
 * The spans whose hashes prove that a tree extends an older one. Where the older tree's root would be the first of
 * them, that root is left out, since the verifier has it.
 */
export function consistencySpans(older: number, size: number): Span[] {
  const { end, siblings } = pathBetween(older, size);
  return end[0] === 0 ? siblings : [end, ...siblings];
}

const areHashes = (hashes: readonly Uint8Array[]): boolean =>
  hashes.every(({ length }) => length === EMPTY_ROOT.length);
const isWithin = (low: number, high: number): boolean =>
  Number.isSafeInteger(low) && Number.isSafeInteger(high) && low >= 1 && low <= high;

export function provesInclusion(
  leaf: Buffer,
  index: number,
  size: number,
  proof: readonly Buffer[],
  root: Buffer,
): boolean {
  if (!isWithin(index + 1, size) || !areHashes([leaf, ...proof])) return false;
  const spans = inclusionSpans(index, size);
  if (spans.length !== proof.length) return false;
  return proof
    .reduce(
      (hash, sibling, step) => (at(spans, step)[0] > index ? nodeHash(hash, sibling) : nodeHash(sibling, hash)),
      leaf,
    )
    .equals(root);
}

export interface TreeHead {
  size: number;
  root: Buffer;
}

/** Whether the later tree starts with all the leaves of the older one. */
export function provesConsistency(older: TreeHead, later: TreeHead, proof: readonly Buffer[]): boolean {
  if (!isWithin(older.size, later.size) || !areHashes(proof)) return false;
  const { end, siblings } = pathBetween(older.size, later.size);
  const [start, ...hashes] = end[0] === 0 ? [older.root, ...proof] : proof;
  if (!start || hashes.length !== siblings.length) return false;
  let [before, after] = [start, start];
  for (const [step, sibling] of hashes.entries()) {
    if (at(siblings, step)[0] >= older.size) after = nodeHash(after, sibling);
    else [before, after] = [nodeHash(sibling, before), nodeHash(sibling, after)];
  }
  return before.equals(older.root) && after.equals(later.root);
}

/** The root of leaves that come one at a time, in memory that grows with their logarithm. */
export class GrowingTree {
  size = 0;
  readonly #peaks: Buffer[] = [];

  add(leaf: Buffer): void {
    let hash = leaf;
    for (let full = ++this.size; full % 2 === 0; full /= 2) hash = nodeHash(this.#peaks.pop() ?? EMPTY_ROOT, hash);
    this.#peaks.push(hash);
  }

  get root(): Buffer {
    return this.size === 0 ? EMPTY_ROOT : this.#peaks.reduceRight((right, left) => nodeHash(left, right));
  }
}
