import { orientation } from "./orientation.ts";
import { CLEAR, Tube } from "./tube.ts";
import type { Workspace } from "./workspace.ts";

/** Tiles along each side of the bounds. */
const TILES = 64;

const UNKNOWN = 0;
/** The whole tile is outside the obstacles. */
export const OPEN = 1;
/** The whole tile is inside one. */
export const SOLID = 2;
/** A wall may cross the tile. */
export const MIXED = 3;

/**
 * Tells whether points are inside the obstacles. Casting a ray is the dearest part of the check of a pose, so the answer
 * is kept for each tile of the bounds that no wall crosses. Tiles are surveyed on first use, which keeps set-up cheap.
 */
export class SolidMap {
  readonly #workspace: Workspace;
  readonly #wallFrames: Float64Array;
  readonly #tiles = new Uint8Array(TILES * TILES);
  readonly #left: number;
  readonly #bottom: number;
  readonly #tileWidth: number;
  readonly #tileHeight: number;

  constructor(workspace: Workspace, wallFrames: Float64Array) {
    const { min, max } = workspace.bounds;
    this.#workspace = workspace;
    this.#wallFrames = wallFrames;
    this.#left = min[0];
    this.#bottom = min[1];
    this.#tileWidth = (max[0] - min[0]) / TILES;
    this.#tileHeight = (max[1] - min[1]) / TILES;
  }

  /** `OPEN`, `SOLID` or `MIXED`, for the tile of a point. It may overwrite what the workspace's index has found. */
  tileAt(x: number, y: number): number {
    const column = (x - this.#left) / this.#tileWidth, row = (y - this.#bottom) / this.#tileHeight;
    if (!(column >= 0 && column < TILES && row >= 0 && row < TILES)) return MIXED;
    const tile = (row | 0) * TILES + (column | 0);
    if (this.#tiles[tile] === UNKNOWN) this.#tiles[tile] = this.#survey(column | 0, row | 0);
    return this.#tiles[tile]!;
  }

  /** Exact, for a point that is on no wall. It overwrites what the workspace's index has found. */
  isSolid(x: number, y: number): boolean {
    const { walls, index, depthAtInfinity } = this.#workspace;
    let depth: number = depthAtInfinity;
    for (let i = 0, count = index.search(x, y, Infinity, y); i < count; i++) {
      const from = index.found[i]!, to = walls.next[from]!, y0 = walls.y[from]!, y1 = walls.y[to]!;
      if (y0 > y !== y1 > y && orientation(walls.x[from]!, y0, walls.x[to]!, y1, x, y) > 0 === y1 > y) {
        depth += y1 > y ? 1 : -1;
      }
    }
    return depth > 0;
  }

  /** The tile is grown by the margin, which is far more than rounding can misplace a point. */
  #survey(column: number, row: number): number {
    const { index, margin } = this.#workspace, disc = new Tube(margin);
    const reachX = this.#tileWidth / 2 + margin, reachY = this.#tileHeight / 2 + margin;
    const x = disc.x0 = disc.x1 = this.#left + (column + 0.5) * this.#tileWidth;
    const y = disc.y0 = disc.y1 = this.#bottom + (row + 0.5) * this.#tileHeight;
    disc.slack = Math.sqrt(reachX * reachX + reachY * reachY);
    for (let i = 0, count = index.search(x - reachX, y - reachY, x + reachX, y + reachY); i < count; i++) {
      if (disc.against(this.#wallFrames, index.found[i]!) !== CLEAR) return MIXED;
    }
    return this.isSolid(x, y) ? SOLID : OPEN;
  }
}
