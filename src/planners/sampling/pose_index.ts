import { reducedAngle } from "../../geometry/pose.ts";
import type { Pose } from "../../geometry/types.ts";
import { withRoom } from "./lists.ts";

const FULL_TURN = 2 * Math.PI;

/** An entry is `x, y, θ, number`. A leaf's entries lie together in a bucket, which is split when it is full. */
const ENTRY_SIZE = 4, BUCKET_SIZE = 24 * ENTRY_SIZE;

// A node is the tight box of its poses (least x, y, θ, then greatest), and these fields.
/** In a branch, the axis that it cuts and where. A leaf has the axis `LEAF`, and where its bucket is filled up to. */
const AXIS = 6, CUT = 7, END = 7;
/** In a branch, where the first child begins; the second follows it. In a leaf, where its bucket begins. */
const FIRST = 8;
const NODE_SIZE = 9, LEAF = -1;

/**
 * Exact nearest neighbours among a growing set of poses, numbered from 0: a k-d tree in which the angle wraps round.
 * The distance is that moved plus `radius` times the angle turned.
 */
export class PoseIndex {
  /** The numbers of the poses that the last search found, nearest first. The next search overwrites them. */
  readonly found: Int32Array;
  /** Their distances. */
  readonly distances: Float64Array;
  readonly #radius: number;
  #nodes = new Float64Array(0);
  #nodesEnd = 0;
  #buckets = new Float64Array(BUCKET_SIZE);
  #bucketsEnd = BUCKET_SIZE;
  #size = 0;
  /** The nodes that a search has yet to visit, each followed by its distance. */
  #waiting = new Float64Array(4);

  /** @param wanted How many neighbours a search finds. */
  constructor(radius: number, wanted: number) {
    this.#radius = radius;
    this.found = new Int32Array(wanted);
    this.distances = new Float64Array(wanted);
    this.#addLeaf(0);
  }

  add(pose: Pose): void {
    const x = pose[0], y = pose[1], theta = reducedAngle(pose[2]), nodes = this.#nodes;
    let node = 0, depth = 0;
    for (; nodes[node + AXIS] !== LEAF; depth++) {
      cover(nodes, node, x, y, theta);
      const axis = nodes[node + AXIS]! | 0, value = axis === 2 ? theta : pose[axis]!;
      node = (nodes[node + FIRST]! | 0) + (value < nodes[node + CUT]! ? 0 : NODE_SIZE);
    }
    this.#put(node, x, y, theta, this.#size++);
    if (nodes[node + END]! - nodes[node + FIRST]! < BUCKET_SIZE) return;
    this.#split(node);
    this.#waiting = withRoom(this.#waiting, 2 * (depth + 2));
  }

  /** Fills `found` and `distances`, and returns how many they hold. */
  search(pose: Pose): number {
    const x = pose[0], y = pose[1], theta = reducedAngle(pose[2]), radius = this.#radius;
    const { found, distances } = this, last = found.length - 1;
    const nodes = this.#nodes, buckets = this.#buckets, waiting = this.#waiting;
    let count = 0, reach = Infinity;
    waiting[0] = waiting[1] = 0;
    for (let top = 2; top > 0;) {
      top -= 2;
      if (waiting[top + 1]! >= reach) continue;
      const node = waiting[top]! | 0, first = nodes[node + FIRST]! | 0;
      if (nodes[node + AXIS] !== LEAF) {
        // The nearer child goes on top, so that it is visited first.
        const toFirst = distanceToBox(nodes, first, x, y, theta, radius);
        const toSecond = distanceToBox(nodes, first + NODE_SIZE, x, y, theta, radius);
        const lift = toFirst < toSecond ? 2 : 0;
        waiting[top + lift] = first;
        waiting[top + lift + 1] = toFirst;
        waiting[top + 2 - lift] = first + NODE_SIZE;
        waiting[top + 3 - lift] = toSecond;
        top += 4;
        continue;
      }
      for (let at = first, end = nodes[node + END]! | 0; at < end; at += ENTRY_SIZE) {
        const dx = buckets[at]! - x, dy = buckets[at + 1]! - y;
        const turn = Math.PI - Math.abs(Math.PI - Math.abs(buckets[at + 2]! - theta));
        const distance = Math.sqrt(dx * dx + dy * dy) + radius * turn;
        if (distance >= reach) continue;
        let place = count <= last ? count++ : last;
        for (; place > 0 && distances[place - 1]! > distance; place--) {
          distances[place] = distances[place - 1]!;
          found[place] = found[place - 1]!;
        }
        distances[place] = distance;
        found[place] = buckets[at + 3]!;
        if (count > last) reach = distances[last]!;
      }
    }
    return count;
  }

  #addLeaf(bucket: number): number {
    const node = this.#nodesEnd;
    this.#nodes = withRoom(this.#nodes, this.#nodesEnd += NODE_SIZE);
    this.#nodes.set([Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity, LEAF, bucket, bucket], node);
    return node;
  }

  #put(leaf: number, x: number, y: number, theta: number, number: number): void {
    const buckets = this.#buckets, at = this.#nodes[leaf + END]! | 0;
    cover(this.#nodes, leaf, x, y, theta);
    buckets[at] = x;
    buckets[at + 1] = y;
    buckets[at + 2] = theta;
    buckets[at + 3] = number;
    this.#nodes[leaf + END] = at + ENTRY_SIZE;
  }

  /** Halves a leaf across its longest side. Its first child takes over its bucket. */
  #split(node: number): void {
    const bucket = this.#nodes[node + FIRST]!, low = this.#addLeaf(bucket), high = this.#addLeaf(this.#bucketsEnd);
    this.#buckets = withRoom(this.#buckets, this.#bucketsEnd += BUCKET_SIZE);
    const nodes = this.#nodes, entries = this.#buckets.slice(bucket, bucket + BUCKET_SIZE);
    const sides = [1, 1, this.#radius].map((weight, axis) => weight * (nodes[node + 3 + axis]! - nodes[node + axis]!));
    const axis = sides.indexOf(Math.max(...sides)), starts: number[] = [];
    for (let at = 0; at < BUCKET_SIZE; at += ENTRY_SIZE) starts.push(at);
    starts.sort((a, b) => entries[a + axis]! - entries[b + axis]!);
    starts.forEach((at, rank) => {
      this.#put(
        2 * rank < starts.length ? low : high,
        entries[at]!,
        entries[at + 1]!,
        entries[at + 2]!,
        entries[at + 3]!,
      );
    });
    nodes[node + AXIS] = axis;
    nodes[node + CUT] = nodes[high + axis]!;
    nodes[node + FIRST] = low;
  }
}

function cover(nodes: Float64Array, node: number, x: number, y: number, theta: number): void {
  if (x < nodes[node]!) nodes[node] = x;
  if (y < nodes[node + 1]!) nodes[node + 1] = y;
  if (theta < nodes[node + 2]!) nodes[node + 2] = theta;
  if (x > nodes[node + 3]!) nodes[node + 3] = x;
  if (y > nodes[node + 4]!) nodes[node + 4] = y;
  if (theta > nodes[node + 5]!) nodes[node + 5] = theta;
}

/** No pose in the node's box is nearer than this. */
function distanceToBox(nodes: Float64Array, node: number, x: number, y: number, theta: number, radius: number): number {
  const dx = gap(x, nodes[node]!, nodes[node + 3]!), dy = gap(y, nodes[node + 1]!, nodes[node + 4]!);
  const direct = gap(theta, nodes[node + 2]!, nodes[node + 5]!);
  const around = FULL_TURN - (direct + (nodes[node + 5]! - nodes[node + 2]!));
  return Math.sqrt(dx * dx + dy * dy) + radius * (direct < around ? direct : around);
}

/** The distance from a value to an interval, without branches, which a search could not predict. */
function gap(value: number, low: number, high: number): number {
  const below = low - value, above = value - high;
  return (below + Math.abs(below) + (above + Math.abs(above))) / 2;
}
