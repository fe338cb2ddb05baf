import { reducedAngle } from "../../geometry/pose.ts";
import type { Pose } from "../../geometry/types.ts";

const BUCKET_SIZE = 24;
const FULL_TURN = 2 * Math.PI;

/** A node of the tree: the tight box of its poses, and either the poses or two children. */
class Node {
  minX = Infinity;
  minY = Infinity;
  minTheta = Infinity;
  maxX = -Infinity;
  maxY = -Infinity;
  maxTheta = -Infinity;
  /** `x, y, θ, number` for each pose of a leaf. */
  entries: number[] = [];
  low: Node | undefined = undefined;
  high: Node | undefined = undefined;
  axis = 0;
  cut = NaN;

  cover(x: number, y: number, theta: number): void {
    if (x < this.minX) this.minX = x;
    if (x > this.maxX) this.maxX = x;
    if (y < this.minY) this.minY = y;
    if (y > this.maxY) this.maxY = y;
    if (theta < this.minTheta) this.minTheta = theta;
    if (theta > this.maxTheta) this.maxTheta = theta;
  }

  /** No pose in the box is nearer than this. */
  distanceFrom(x: number, y: number, theta: number, radius: number): number {
    const dx = gap(x, this.minX, this.maxX), dy = gap(y, this.minY, this.maxY);
    const direct = gap(theta, this.minTheta, this.maxTheta);
    const around = FULL_TURN - (direct + (this.maxTheta - this.minTheta));
    return Math.sqrt(dx * dx + dy * dy) + radius * (direct < around ? direct : around);
  }

  /** Halves a leaf across its longest side. */
  split(radius: number): void {
    const entries = this.entries, halves = [new Node(), new Node()] as const;
    const sides = [this.maxX - this.minX, this.maxY - this.minY, radius * (this.maxTheta - this.minTheta)];
    const axis = sides.indexOf(Math.max(...sides)), starts: number[] = [];
    for (let at = 0; at < entries.length; at += 4) starts.push(at);
    starts.sort((a, b) => entries[a + axis]! - entries[b + axis]!);
    starts.forEach((at, rank) => {
      const half = halves[rank < BUCKET_SIZE / 2 ? 0 : 1];
      half.cover(entries[at]!, entries[at + 1]!, entries[at + 2]!);
      half.entries.push(entries[at]!, entries[at + 1]!, entries[at + 2]!, entries[at + 3]!);
    });
    [this.low, this.high] = halves;
    this.axis = axis;
    this.cut = entries[starts[BUCKET_SIZE / 2]! + axis]!;
    entries.length = 0;
  }
}

/** The distance from a value to an interval, without branches, which a search could not predict. */
function gap(value: number, low: number, high: number): number {
  const below = low - value, above = value - high;
  return (below + Math.abs(below) + (above + Math.abs(above))) / 2;
}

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
  readonly #root = new Node();
  readonly #waiting: Node[] = [];
  readonly #waitingDistances: number[] = [];
  #size = 0;

  /** @param wanted How many neighbours a search finds. */
  constructor(radius: number, wanted: number) {
    this.#radius = radius;
    this.found = new Int32Array(wanted);
    this.distances = new Float64Array(wanted);
  }

  add(pose: Pose): void {
    const x = pose[0], y = pose[1], theta = reducedAngle(pose[2]);
    let node = this.#root;
    node.cover(x, y, theta);
    while (node.low) {
      node = (node.axis === 2 ? theta : pose[node.axis]!) < node.cut ? node.low : node.high!;
      node.cover(x, y, theta);
    }
    if (node.entries.push(x, y, theta, this.#size++) === 4 * BUCKET_SIZE) node.split(this.#radius);
  }

  /** Fills `found` and `distances`, and returns how many they hold. */
  search(pose: Pose): number {
    const x = pose[0], y = pose[1], theta = reducedAngle(pose[2]), radius = this.#radius;
    const { found, distances } = this, last = found.length - 1;
    const waiting = this.#waiting, waitingDistances = this.#waitingDistances;
    let count = 0, reach = Infinity;
    waiting[0] = this.#root;
    waitingDistances[0] = 0;
    for (let top = 0; top >= 0;) {
      const { low, high, entries } = waiting[top]!;
      if (waitingDistances[top--]! >= reach) continue;
      if (low && high) {
        const toLow = low.distanceFrom(x, y, theta, radius), toHigh = high.distanceFrom(x, y, theta, radius);
        waiting[++top] = toLow < toHigh ? high : low;
        waitingDistances[top] = toLow < toHigh ? toHigh : toLow;
        waiting[++top] = toLow < toHigh ? low : high;
        waitingDistances[top] = toLow < toHigh ? toLow : toHigh;
        continue;
      }
      for (let at = 0; at < entries.length; at += 4) {
        const dx = entries[at]! - x, dy = entries[at + 1]! - y;
        const turn = Math.PI - Math.abs(Math.PI - Math.abs(entries[at + 2]! - theta));
        const distance = Math.sqrt(dx * dx + dy * dy) + radius * turn;
        if (distance >= reach) continue;
        let place = count <= last ? count++ : last;
        for (; place > 0 && distances[place - 1]! > distance; place--) {
          distances[place] = distances[place - 1]!;
          found[place] = found[place - 1]!;
        }
        distances[place] = distance;
        found[place] = entries[at + 3]!;
        if (count > last) reach = distances[last]!;
      }
    }
    return count;
  }
}
