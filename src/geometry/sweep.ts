import { discAround } from "./disc.ts";
import { reducedAngle, shortestTurn } from "./pose.ts";
import { CLEAR, TOUCHING, Tube, UNSURE, type Verdict } from "./tube.ts";
import type { Pose } from "./types.ts";
import type { Workspace } from "./workspace.ts";

/** With more walls than this in its box, a piece that is longer than the robot is cheaper to check as two. */
const CROWD = 16;

/** A crowd halves no piece shorter than this share of the motion: the boxes of long slanting walls never thin out. */
const SHORTEST_CROWDED_PIECE = 1 / 64;

/** The {@link edgeFrames} of both outlines of a workspace. */
export interface Frames {
  readonly robot: Float64Array;
  readonly walls: Float64Array;
}

/**
 * The continuous check of a motion. Two polygons that are apart are closest at a convex corner of one and an edge of
 * the other, so it is enough to follow the robot's corners past the walls, and the walls' corners past the robot.
 *
 * Over a piece of the motion of duration h, a corner whose acceleration is at most a strays at most a·h²/8 from its
 * chord, which makes a {@link Tube}. Where a tube is too wide to tell, the piece is halved. A translation has no
 * acceleration, so it takes one test for each pair however closely it slides along a wall.
 */
export class Sweep {
  readonly #workspace: Workspace;
  readonly #frames: Frames;
  /** The robot's convex corners: x, y and distance from its origin. */
  readonly #corners: Float64Array;
  readonly #cornerTubes: readonly Tube[];
  readonly #wallTube: Tube;
  readonly #robotSize: number;
  /** `minX, minY, maxX, maxY` of a box that holds the robot throughout the piece. */
  readonly #box = new Float64Array(4);

  // The piece that is being checked: the poses at its ends, and the angle between them.
  #x0 = NaN;
  #y0 = NaN;
  #cos0 = NaN;
  #sin0 = NaN;
  #x1 = NaN;
  #y1 = NaN;
  #cos1 = NaN;
  #sin1 = NaN;
  #turn = NaN;

  constructor(workspace: Workspace, frames: Frames) {
    const { robot, margin } = workspace;
    const convex = [...robot.convex.keys()].filter((i) => robot.convex[i]);
    this.#workspace = workspace;
    this.#frames = frames;
    this.#corners = new Float64Array(
      convex.flatMap((i) => [robot.x[i]!, robot.y[i]!, Math.hypot(robot.x[i]!, robot.y[i]!)]),
    );
    this.#cornerTubes = convex.map(() => new Tube(margin));
    this.#wallTube = new Tube(margin);
    this.#robotSize = 2 * discAround(robot).radius;
  }

  /** Whether every corner keeps clear of every edge on the way from one pose to another. */
  isClear(from: Pose, to: Pose): boolean {
    const x = from[0], y = from[1], theta = reducedAngle(from[2]);
    const dx = to[0] - x, dy = to[1] - y, turn = shortestTurn(theta, to[2]);
    this.#x0 = x;
    this.#y0 = y;
    this.#cos0 = Math.cos(theta);
    this.#sin0 = Math.sin(theta);
    // The pieces are the leaves of a binary tree, from left to right: this is number `piece` of `pieces` equal ones.
    for (let piece = 0, pieces = 1; piece < pieces;) {
      const t = (piece + 1) / pieces;
      this.#x1 = x + t * dx;
      this.#y1 = y + t * dy;
      this.#cos1 = Math.cos(theta + t * turn);
      this.#sin1 = Math.sin(theta + t * turn);
      this.#turn = Math.abs(turn) / pieces;
      const verdict = this.#checkPiece(1 / pieces);
      if (verdict === TOUCHING) return false;
      if (verdict === UNSURE) {
        piece *= 2;
        pieces *= 2;
        continue;
      }
      this.#x0 = this.#x1;
      this.#y0 = this.#y1;
      this.#cos0 = this.#cos1;
      this.#sin0 = this.#sin1;
      for (piece++; piece % 2 === 0; piece /= 2) pieces /= 2;
    }
    return true;
  }

  #checkPiece(share: number): Verdict {
    const { index, walls } = this.#workspace, count = this.#findWalls();
    if (count > CROWD && share > SHORTEST_CROWDED_PIECE && this.#isLong()) return UNSURE;

    let verdict: Verdict = CLEAR;
    const tubes = this.#cornerTubes, frames = this.#frames;
    for (let i = 0; i < count; i++) {
      const wall = index.found[i]!;
      for (let corner = 0; corner < tubes.length; corner++) {
        const found = tubes[corner]!.against(frames.walls, wall);
        if (found === TOUCHING) return TOUCHING;
        if (found === UNSURE) verdict = UNSURE;
      }
    }
    for (let i = 0; i < count; i++) {
      const wall = index.found[i]!;
      if (!walls.convex[wall]) continue;
      const found = this.#checkWallCorner(wall);
      if (found === TOUCHING) return TOUCHING;
      if (found === UNSURE) verdict = UNSURE;
    }
    return verdict;
  }

  #isLong(): boolean {
    const travel = Math.abs(this.#x1 - this.#x0) + Math.abs(this.#y1 - this.#y0);
    return travel + this.#turn * this.#workspace.radius > 2 * this.#robotSize;
  }

  /** Lays a tube along each corner of the robot, and searches the box of them all, which holds the robot throughout. */
  #findWalls(): number {
    const corners = this.#corners, tubes = this.#cornerTubes, bend = this.#turn * this.#turn / 8;
    let minX = Infinity, minY = Infinity, maxX = -Infinity, maxY = -Infinity;
    for (let i = 0; i < tubes.length; i++) {
      const tube = tubes[i]!;
      this.#follow(tube, corners[3 * i]!, corners[3 * i + 1]!);
      tube.slack = bend * corners[3 * i + 2]!;
      minX = Math.min(minX, tube.x0, tube.x1);
      minY = Math.min(minY, tube.y0, tube.y1);
      maxX = Math.max(maxX, tube.x0, tube.x1);
      maxY = Math.max(maxY, tube.y0, tube.y1);
    }
    const { index, radius, margin } = this.#workspace, pad = bend * radius + 2 * margin, box = this.#box;
    box[0] = minX - pad;
    box[1] = minY - pad;
    box[2] = maxX + pad;
    box[3] = maxY + pad;
    return index.search(minX - pad, minY - pad, maxX + pad, maxY + pad);
  }

  /** Lays a tube from where a point of the robot begins the piece to where it ends it. */
  #follow(tube: Tube, x: number, y: number): void {
    tube.x0 = this.#x0 + (this.#cos0 * x - this.#sin0 * y);
    tube.y0 = this.#y0 + (this.#sin0 * x + this.#cos0 * y);
    tube.x1 = this.#x1 + (this.#cos1 * x - this.#sin1 * y);
    tube.y1 = this.#y1 + (this.#sin1 * x + this.#cos1 * y);
  }

  /**
   * Seen from the robot, a wall's corner is at R(-θ)·w, where w leads to it from the pose's position. With the
   * velocities v and ω, its acceleration is at most ω²·|w| + 2·|ω|·|v|, and |w| is greatest at an end of the piece.
   */
  #checkWallCorner(corner: number): Verdict {
    const { walls, robot } = this.#workspace, tube = this.#wallTube, turn = this.#turn, box = this.#box;
    const x = walls.x[corner]!, y = walls.y[corner]!;
    if (x < box[0]! || y < box[1]! || x > box[2]! || y > box[3]!) return CLEAR;
    const x0 = x - this.#x0, y0 = y - this.#y0, x1 = x - this.#x1, y1 = y - this.#y1;
    const farthest = Math.sqrt(Math.max(x0 * x0 + y0 * y0, x1 * x1 + y1 * y1));
    const travel = Math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0));
    tube.x0 = this.#cos0 * x0 + this.#sin0 * y0;
    tube.y0 = this.#cos0 * y0 - this.#sin0 * x0;
    tube.x1 = this.#cos1 * x1 + this.#sin1 * y1;
    tube.y1 = this.#cos1 * y1 - this.#sin1 * x1;
    tube.slack = turn * (turn * farthest + 2 * travel) / 8;

    let verdict: Verdict = CLEAR;
    for (let edge = 0; edge < robot.count; edge++) {
      const found = tube.against(this.#frames.robot, edge);
      if (found === TOUCHING) return TOUCHING;
      if (found === UNSURE) verdict = UNSURE;
    }
    return verdict;
  }
}
