const LEAF_SIZE = 8;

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
    // A leaf that came of a split is at least half full. One buffer is much cheaper to make and to free than four.
    const count = boxes.length / 4, nodes = 1 + Math.ceil(4 * count / LEAF_SIZE);
    const buffer = new ArrayBuffer(44 * nodes + 8 * count);
    this.#boxes = boxes;
    this.#nodeBoxes = new Float64Array(buffer, 0, 4 * nodes);
    this.#nodeLinks = new Int32Array(buffer, 32 * nodes, 3 * nodes);
    this.#items = new Int32Array(buffer, 44 * nodes, count);
    this.found = new Int32Array(buffer, 44 * nodes + 4 * count, count);
    for (let i = 0; i < count; i++) this.#items[i] = i;
    if (count > 0) this.#build(0, count);
  }

  /** Puts the items whose boxes meet this closed box into `found`, and returns their number. */
  search(minX: number, minY: number, maxX: number, maxY: number): number {
    const nodes = this.#nodeBoxes, links = this.#nodeLinks, boxes = this.#boxes, items = this.#items, { found } = this;
    let count = 0;
    for (let node = 0, end = this.#nodeCount; node < end;) {
      if (meets(nodes, node, minX, minY, maxX, maxY) === 0) {
        node = links[3 * node]!;
        continue;
      }
      for (let i = links[3 * node + 1]!, last = links[3 * node + 2]!; i < last; i++) {
        found[count] = items[i]!;
        count += meets(boxes, items[i]!, minX, minY, maxX, maxY);
      }
      node++;
    }
    return count;
  }

  /** Calls `visit` once for each pair of items whose boxes meet. It uses `found`, so `visit` may not search. */
  forEachOverlap(visit: (first: number, second: number) => void): void {
    const nodes = this.#nodeBoxes, links = this.#nodeLinks;
    for (let leaf = 0; leaf < this.#nodeCount; leaf++) {
      if (links[3 * leaf + 2] === 0) continue;
      const minX = nodes[4 * leaf]!,
        minY = nodes[4 * leaf + 1]!,
        maxX = nodes[4 * leaf + 2]!,
        maxY = nodes[4 * leaf + 3]!;
      // The leaf's own items come first in `found`, and then those of later leaves that meet its box.
      let count = 0;
      for (let node = leaf; node < this.#nodeCount;) {
        if (meets(nodes, node, minX, minY, maxX, maxY) === 0) {
          node = links[3 * node]!;
          continue;
        }
        for (let i = links[3 * node + 1]!, last = links[3 * node + 2]!; i < last; i++) {
          this.found[count] = this.#items[i]!;
          count += meets(this.#boxes, this.#items[i]!, minX, minY, maxX, maxY);
        }
        node++;
      }
      this.#visitFound(links[3 * leaf + 2]! - links[3 * leaf + 1]!, count, visit);
    }
  }

  #visitFound(own: number, count: number, visit: (first: number, second: number) => void): void {
    const boxes = this.#boxes, { found } = this;
    for (let i = 0; i < own; i++) {
      const a = 4 * found[i]!, minX = boxes[a]!, minY = boxes[a + 1]!, maxX = boxes[a + 2]!, maxY = boxes[a + 3]!;
      for (let j = i + 1; j < count; j++) {
        if (meets(boxes, found[j]!, minX, minY, maxX, maxY) !== 0) visit(found[i]!, found[j]!);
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

/** 1 if a box of the array meets the given one, and else 0. It has no branch, since no processor could predict it. */
function meets(boxes: Float64Array, box: number, minX: number, minY: number, maxX: number, maxY: number): number {
  const at = 4 * box;
  return +(boxes[at]! <= maxX) & +(boxes[at + 2]! >= minX) & +(boxes[at + 1]! <= maxY) & +(boxes[at + 3]! >= minY);
}
