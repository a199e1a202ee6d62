/** Finds something by a series of cells, which is several times as quick as joining the cells into a key. */
export class Branch<Leaf> {
  leaf: Leaf | undefined = undefined;
  /** In a varied book, most branches go on in one way only, and a map for each would fill the memory. */
  #firstCell: unknown;
  #first: Branch<Leaf> | undefined;
  #others: Map<unknown, Branch<Leaf>> | undefined;

  to(cell: unknown): Branch<Leaf> {
    if (!this.#first) {
      this.#firstCell = cell;
      this.#first = new Branch();
    }
    if (cell === this.#firstCell) return this.#first;
    this.#others ??= new Map();
    let next = this.#others.get(cell);
    if (!next) {
      next = new Branch();
      this.#others.set(cell, next);
    }
    return next;
  }
}
