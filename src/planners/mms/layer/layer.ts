import { angleOf, type Rotation } from "../../../geometry/rotation.ts";
import type { Point } from "../../../geometry/types.ts";
import type { Stage } from "../stage.ts";
import { Arrangement } from "./arrangement.ts";
import { Boundary } from "./boundary.ts";
import { reducedConvolution } from "./convolution.ts";
import { isFreeAt, isFreeBeside } from "./exact_collision.ts";
import { LayerCell } from "./layer_cell.ts";
import { type Loop, traceLoops } from "./loops.ts";
import { Plane } from "./plane.ts";
import { Site } from "./site.ts";

/** The angle primitive: the free cells at one rotation. */
export class Layer {
  /** In radians, rounded. */
  readonly angle: number;
  readonly cells: LayerCell[] = [];
  readonly boundary: Boundary;
  /** What it took to make, counted in contacts and their meetings. */
  readonly work: number;
  readonly #plane: Plane;
  readonly #cellOfLoop: LayerCell[];

  constructor(stage: Stage, readonly rotation: Rotation) {
    const plane = this.#plane = new Plane(stage, rotation), lines = reducedConvolution(plane);
    const arrangement = new Arrangement(plane, lines);
    const loops = traceLoops(arrangement, (site, line) => isFreeBeside(plane, site, line));
    this.angle = angleOf(rotation);
    this.work = 1 + lines.length + arrangement.stops.length;
    this.boundary = new Boundary(plane, loops);
    this.#cellOfLoop = new Array<LayerCell>(loops.length);
    loops.forEach(({ isOuter }, loop) => {
      if (isOuter) this.cells.push(this.#cellOfLoop[loop] = new LayerCell(this, loop));
    });
    loops.forEach(({ isOuter }, loop) => {
      if (!isOuter) (this.#cellOfLoop[loop] = this.#cellAroundHole(loops, loop)).addHole(loop);
    });
  }

  /** The cell that holds a point, exactly. There is none if the point collides. */
  cellAt(point: Point): LayerCell | undefined {
    return this.#cellOf(Site.at(point));
  }

  /** The cell that holds the point at the share α of a segment, exactly. */
  cellOn(from: Point, to: Point, alpha: number): LayerCell | undefined {
    return this.#cellOf(Site.on(from, to, alpha));
  }

  /** The cell that an edge of the boundary belongs to. */
  cellOfEdge(edge: number): LayerCell {
    return this.#cellOfLoop[this.boundary.loopOf[edge]!]!;
  }

  #cellOf(site: Site): LayerCell | undefined {
    const { around, through } = this.boundary.surroundings(site);
    // The bounds of the reference point are the only boundary that can be free.
    if (through.length > 0) return isFreeAt(this.#plane, site) ? this.#cellOfLoop[through[0]!] : undefined;
    for (const loop of around) {
      const cell = this.#cellOfLoop[loop]!;
      if (around.every((other) => other === loop || this.#cellOfLoop[other] !== cell)) return cell;
    }
    return undefined;
  }

  /** Of the outer loops round a hole, its cell's is the innermost. Such loops never touch, so any vertex tells. */
  #cellAroundHole(loops: readonly Loop[], hole: number): LayerCell {
    if (this.cells.length === 1) return this.cells[0]!;
    const outerAround = (inner: number): number[] =>
      this.boundary.surroundings(loops[inner]!.sites[0]!, (loop) => loop !== inner && loops[loop]!.isOuter).around;
    const around = outerAround(hole);
    const innermost = around.length === 1
      ? around[0]
      : around.find((loop) => outerAround(loop).length + 1 === around.length);
    return this.#cellOfLoop[innermost!]!;
  }
}
