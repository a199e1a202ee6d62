import { setImmediate } from "node:timers/promises";
import { at, range } from "../../base/lists.js";
import { Refusal } from "../../base/refusal.js";
import type { Database } from "../database.js";
import type { Span, TreeHead } from "./merkle.js";
import { nodeHash, rootOf } from "./merkle.js";

/**
 * The Merkle tree over the log's entries. The tree is not stored, so it cannot disagree with the entries and adds no
 * work to a write. Each process keeps the nodes above every 256 leaves, and reads the few other leaves that a proof
 * needs.
 */

const TILE = 256;
const TILES_PER_READ = 32;
const HASH_BYTES = 32;

const LEAVES = `
  SELECT count(*)::int AS count, string_agg(sha256('\\x00'::bytea || convert_to(canonical, 'UTF8')), '' ORDER BY position) AS leaves,
    (SELECT hash FROM audit_entry WHERE position = $2) AS last
  FROM audit_entry WHERE position > $1 AND position <= $2`;

export class LogTree {
  /** The roots of 256 leaves, of 512, and so on. */
  #levels: Buffer[][] = [[]];
  /**
   * The entry hash at the last leaf that `#levels` covers. A database restored to another history has a different hash
   * there.
   */
  #lastHash: string | null = null;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly db: Database) {}

  get #covered(): number {
    return at(this.#levels, 0).length * TILE;
  }

  async #leaves([from, to]: Span): Promise<{ leaves: Buffer[]; last: string | null }> {
    const { count, leaves, last } = at(
      (await this.db.pool.query<{ count: number; leaves: Buffer; last: string | null }>(LEAVES, [from, to])).rows,
      0,
    );
    if (count !== to - from)
      throw new Refusal(
        "CONFLICT",
        `The log lacks an entry from position ${from + 1} to ${to}. Run \`graunt verify\`.`,
      );
    return {
      last,
      leaves: range(0, count - 1).map((index) => leaves.subarray(index * HASH_BYTES, (index + 1) * HASH_BYTES)),
    };
  }

  #addTile(leaves: readonly Buffer[]): void {
    let hash = rootOf([0, TILE], ([from, to]) => (to - from === 1 ? leaves[from] : undefined));
    for (let level = 0; ; level++) {
      const nodes = this.#levels[level] ?? [];
      this.#levels[level] = nodes;
      if (nodes.push(hash) % 2 === 1) return;
      hash = nodeHash(at(nodes, -2), hash);
    }
  }

  /** Adds the entries that were written since the last call, and returns the log's size. */
  async #catchUp(): Promise<number> {
    const { rows } = await this.db.pool.query<{ size: number | null; last: string | null }>(
      "SELECT max(position) AS size, (SELECT hash FROM audit_entry WHERE position = $1) AS last FROM audit_entry",
      [this.#covered],
    );
    const size = at(rows, 0).size ?? 0;
    if (at(rows, 0).last !== this.#lastHash) [this.#levels, this.#lastHash] = [[[]], null];
    while (this.#covered + TILE <= size) {
      const tiles = Math.min(TILES_PER_READ, Math.floor((size - this.#covered) / TILE));
      const { leaves, last } = await this.#leaves([this.#covered, this.#covered + tiles * TILE]);
      for (const tile of range(0, tiles - 1)) {
        this.#addTile(leaves.slice(tile * TILE, (tile + 1) * TILE));
        await setImmediate();
      }
      this.#lastHash = last;
    }
    return size;
  }

  async #hashesOf(spans: readonly Span[], size: number): Promise<Buffer[]> {
    const tiles = new Map<number, Buffer[]>();
    for (const tile of new Set(spans.flat().flatMap((edge) => (edge % TILE === 0 ? [] : Math.floor(edge / TILE)))))
      tiles.set(tile, (await this.#leaves([tile * TILE, Math.min(size, (tile + 1) * TILE)])).leaves);
    const known = ([from, to]: Span): Buffer | undefined => {
      if (to - from === 1) return tiles.get(Math.floor(from / TILE))?.[from % TILE];
      return this.#levels[Math.log2((to - from) / TILE)]?.[from / (to - from)];
    };
    return spans.map((span) => rootOf(span, known));
  }

  /** The hashes of some spans of leaves. `spansIn` chooses the spans, given the log's current size. */
  hashes(spansIn: (size: number) => Span[]): Promise<{ size: number; hashes: Buffer[] }> {
    const result = this.#turn.then(async () => {
      const size = await this.#catchUp();
      return { size, hashes: await this.#hashesOf(spansIn(size), size) };
    });
    this.#turn = result.catch(() => {});
    return result;
  }

  async head(): Promise<TreeHead> {
    const { size, hashes } = await this.hashes((all) => [[0, all]]);
    return { size, root: at(hashes, 0) };
  }
}
