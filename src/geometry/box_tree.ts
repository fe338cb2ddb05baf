const LEAF_SIZE = 4;

/**
 * A static spatial index of boxes. Unlike a general R-tree it allocates nothing in a search, which planners make
 * millions of. Nodes lie in depth-first order, and each knows where its subtree ends, so a search needs no stack.
 */
export class BoxTree {
  /** The items that the last search found, at its start. The next search overwrites them. */
  readonly found: Int32Array;
  readonly #boxes: Float64Array;
  readonly #items: Int32Array;
  readonly #nodeBoxes: Float64Array;
  /** For each node: the node after its subtree, then its range of `#items` if it is a leaf, or an empty range. */
  readonly #nodeLinks: Int32Array;
  #nodeCount = 0;

  /** @param boxes `minX, minY, maxX, maxY` for each item. The tree keeps the array. */
  constructor(boxes: Float64Array) {
    const count = boxes.length / 4;
    this.#boxes = boxes;
    this.found = new Int32Array(count);
    this.#items = new Int32Array(count);
    for (let i = 0; i < count; i++) this.#items[i] = i;
    // A leaf that came of a split holds at least two items, so there are no more nodes than items.
    this.#nodeBoxes = new Float64Array(4 * count);
    this.#nodeLinks = new Int32Array(3 * count);
    if (count > 0) this.#build(0, count);
  }

  /** Puts the items whose boxes meet this closed box into `found`, and returns their number. */
  search(minX: number, minY: number, maxX: number, maxY: number): number {
    const nodes = this.#nodeBoxes, links = this.#nodeLinks, boxes = this.#boxes, items = this.#items;
    let count = 0;
    for (let node = 0; node < this.#nodeCount;) {
      const n = 4 * node;
      if (nodes[n]! > maxX || nodes[n + 2]! < minX || nodes[n + 1]! > maxY || nodes[n + 3]! < minY) {
        node = links[3 * node]!;
        continue;
      }
      for (let i = links[3 * node + 1]!, end = links[3 * node + 2]!; i < end; i++) {
        const b = 4 * items[i]!;
        if (boxes[b]! > maxX || boxes[b + 2]! < minX || boxes[b + 1]! > maxY || boxes[b + 3]! < minY) continue;
        this.found[count++] = items[i]!;
      }
      node++;
    }
    return count;
  }

  /** Calls `visit` once for each pair of items whose boxes meet. Each leaf is held against the nodes from itself on. */
  forEachOverlap(visit: (first: number, second: number) => void): void {
    const nodes = this.#nodeBoxes, links = this.#nodeLinks;
    for (let leaf = 0; leaf < this.#nodeCount; leaf++) {
      if (links[3 * leaf + 2] === 0) continue;
      const minX = nodes[4 * leaf]!,
        minY = nodes[4 * leaf + 1]!,
        maxX = nodes[4 * leaf + 2]!,
        maxY = nodes[4 * leaf + 3]!;
      for (let node = leaf; node < this.#nodeCount;) {
        const n = 4 * node;
        if (nodes[n]! > maxX || nodes[n + 2]! < minX || nodes[n + 1]! > maxY || nodes[n + 3]! < minY) {
          node = links[3 * node]!;
          continue;
        }
        if (links[3 * node + 2] !== 0) this.#visitLeaves(leaf, node, visit);
        node++;
      }
    }
  }

  #visitLeaves(first: number, second: number, visit: (first: number, second: number) => void): void {
    const links = this.#nodeLinks, boxes = this.#boxes, items = this.#items;
    for (let i = links[3 * first + 1]!; i < links[3 * first + 2]!; i++) {
      const a = 4 * items[i]!, minX = boxes[a]!, minY = boxes[a + 1]!, maxX = boxes[a + 2]!, maxY = boxes[a + 3]!;
      for (let j = Math.max(i + 1, links[3 * second + 1]!); j < links[3 * second + 2]!; j++) {
        const b = 4 * items[j]!;
        if (boxes[b]! > maxX || boxes[b + 2]! < minX || boxes[b + 1]! > maxY || boxes[b + 3]! < minY) continue;
        visit(items[i]!, items[j]!);
      }
    }
  }

  #build(from: number, to: number): void {
    const node = this.#nodeCount++, boxes = this.#boxes;
    let minX = Infinity, minY = Infinity, maxX = -Infinity, maxY = -Infinity;
    for (let i = from; i < to; i++) {
      const b = 4 * this.#items[i]!;
      minX = Math.min(minX, boxes[b]!);
      minY = Math.min(minY, boxes[b + 1]!);
      maxX = Math.max(maxX, boxes[b + 2]!);
      maxY = Math.max(maxY, boxes[b + 3]!);
    }
    this.#nodeBoxes[4 * node] = minX;
    this.#nodeBoxes[4 * node + 1] = minY;
    this.#nodeBoxes[4 * node + 2] = maxX;
    this.#nodeBoxes[4 * node + 3] = maxY;
    if (to - from <= LEAF_SIZE) {
      this.#nodeLinks[3 * node + 1] = from;
      this.#nodeLinks[3 * node + 2] = to;
    } else {
      const middle = (from + to) >> 1;
      this.#partition(from, to - 1, middle, maxX - minX >= maxY - minY ? 0 : 1);
      this.#build(from, middle);
      this.#build(middle, to);
    }
    this.#nodeLinks[3 * node] = this.#nodeCount;
  }

  /** Hoare's selection: afterwards no item before `middle` has its centre farther along the axis than one after it. */
  #partition(left: number, right: number, middle: number, axis: 0 | 1): void {
    const items = this.#items, boxes = this.#boxes;
    while (left < right) {
      const pivot = doubledCentre(boxes, items[middle]!, axis);
      let i = left, j = right;
      while (i <= j) {
        while (doubledCentre(boxes, items[i]!, axis) < pivot) i++;
        while (doubledCentre(boxes, items[j]!, axis) > pivot) j--;
        if (i > j) break;
        const item = items[i]!;
        items[i++] = items[j]!;
        items[j--] = item;
      }
      if (j < middle) left = i;
      if (middle < i) right = j;
    }
  }
}

function doubledCentre(boxes: Float64Array, item: number, axis: 0 | 1): number {
  return boxes[4 * item + axis]! + boxes[4 * item + axis + 2]!;
}
