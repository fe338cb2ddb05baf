import { placed, poseBetween, reducedAngle, shortestTurn } from "../../geometry/pose.ts";
import type { Path, Point, Pose, Ring } from "../../geometry/types.ts";
import { boxAround, type View } from "./view.ts";

/** How far, in pixels, a drawn motion may stray from the true one. */
const TOLERANCE = 0.2;

/** Keeps the poses of a path that has gone wild within what a browser can draw. */
const FARTHEST = 1e6;

/** Where the robot is on the screen: its centre, and its clockwise angle in radians, which is not wrapped. */
export type Station = readonly [x: number, y: number, angle: number];

/**
 * The robot on the screen. It is drawn about its own centre, since the origin of its frame may be far from it. The
 * centre then moves on curves, which a track follows in short straight steps.
 */
export class Sprite {
  /** In pixels, about the centre. */
  readonly outline: Ring;
  /** How far the outline reaches from the centre, in pixels. */
  readonly radius: number;
  readonly #centre: Point;
  readonly #view: View;

  constructor(robot: Ring, view: View) {
    const { min, max } = boxAround(robot), centre: Point = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
    this.outline = robot.map(([x, y]) => [(x - centre[0]) * view.scale, (centre[1] - y) * view.scale]);
    this.radius = this.outline.reduce((most, [x, y]) => Math.max(most, Math.hypot(x, y)), 0);
    this.#centre = centre;
    this.#view = view;
  }

  /** Where the robot is at a pose. */
  at(pose: Pose): Station {
    const [x, y] = this.#view.toScreen(placed([this.#centre], pose)[0]!).map(withinReach);
    return [x!, y!, -reducedAngle(pose[2])];
  }

  /** Few stations, between which steady motion is the path's. */
  track(path: Path): Station[] {
    // A chord over a turn δ on a circle of radius r strays by rδ²/8.
    const arm = withinReach(Math.hypot(...this.#centre) * this.#view.scale);
    const stations = [this.at(path[0]!)];
    for (let i = 1; i < path.length; i++) {
      const from = path[i - 1]!, to = path[i]!, turn = shortestTurn(from[2], to[2]), angle = stations.at(-1)![2];
      const steps = Math.max(1, Math.ceil(Math.abs(turn) * Math.sqrt(arm / (4 * TOLERANCE))));
      for (let step = 1; step <= steps; step++) {
        const [x, y] = this.at(poseBetween(from, to, step / steps));
        stations.push([x, y, angle - turn * step / steps]);
      }
    }
    return this.#simplified(stations);
  }

  /** How far along a track each of its stations lies, in pixels. A turn counts as the arc of the farthest corner. */
  distances(track: readonly Station[]): number[] {
    let total = 0;
    return track.map((station, i) => total += this.#apart(track[i - 1] ?? station, station));
  }

  /** The stations that cut a track into so many equal parts, without its ends. */
  spaced(track: readonly Station[], parts: number): Station[] {
    const distances = this.distances(track);
    return Array.from({ length: parts - 1 }, (_, i) => {
      const wanted = distances.at(-1)! * (i + 1) / parts, next = distances.findIndex((distance) => distance >= wanted);
      const share = (wanted - distances[next - 1]!) / (distances[next]! - distances[next - 1]!);
      return between(track[next - 1]!, track[next]!, share);
    });
  }

  #apart(a: Station, b: Station): number {
    return Math.hypot(b[0] - a[0], b[1] - a[1]) + this.radius * Math.abs(b[2] - a[2]);
  }

  /** Douglas and Peucker's method, with each station held against the place at its own share of the way. */
  #simplified(stations: readonly Station[]): Station[] {
    const distances = this.distances(stations), kept = [stations[0]!], last = stations.length - 1;
    const spans: [from: number, to: number][] = [[0, last]];
    for (let span; (span = spans.pop());) {
      const [from, to] = span, length = distances[to]! - distances[from]!;
      let worst = from, worstError = TOLERANCE / 2;
      for (let i = from + 1; i < to && length > 0; i++) {
        const drawn = between(stations[from]!, stations[to]!, (distances[i]! - distances[from]!) / length);
        const error = this.#apart(drawn, stations[i]!);
        if (error > worstError) [worst, worstError] = [i, error];
      }
      if (worst === from) kept.push(stations[to]!);
      else spans.push([worst, to], [from, worst]);
    }
    return kept;
  }
}

function between(from: Station, to: Station, share: number): Station {
  const mixed = (axis: 0 | 1 | 2): number => from[axis] + share * (to[axis] - from[axis]);
  return [mixed(0), mixed(1), mixed(2)];
}

function withinReach(value: number): number {
  return Number.isNaN(value) ? FARTHEST : Math.max(-FARTHEST, Math.min(FARTHEST, value));
}
