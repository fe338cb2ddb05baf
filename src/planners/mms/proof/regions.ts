import { angleOf, type Rotation, rotationNear, turnBetween } from "../../../geometry/rotation.ts";
import type { Point } from "../../../geometry/types.ts";
import { Layer } from "../layer/layer.ts";
import type { LayerCell } from "../layer/layer_cell.ts";
import type { Stage } from "../stage.ts";

/**
 * The regions of an interval: the free cells of its core at its middle rotation, or without a core the whole plane.
 * Wherever the robot is free the core is, so a robot that keeps within the interval keeps within one region.
 */
export class Regions {
  /** What it took to make. */
  readonly work: number;
  readonly #layer: Layer | undefined;

  constructor(core: Stage | undefined, from: Rotation, to: Rotation) {
    this.#layer = core && new Layer(core, rotationNear(angleOf(from) + turnBetween(from, to) / 2));
    this.work = this.#layer?.work ?? 0;
  }

  /** The number of the region that holds a position within the slack of one where the robot is free. */
  at(position: Point): number {
    if (this.#layer === undefined) return 0;
    const cell = this.#layer.cellAt(position);
    if (cell === undefined) throw new Error(`a core collides at ${position}, where its robot is free`);
    return cell.loops[0]!;
  }

  /**
   * The test of overlap. A cell of the robot's own layer at either end of the interval lies wholly in one region, with
   * the slack to spare, so one of its vertices tells which.
   */
  holding({ layer, loops }: LayerCell): number {
    return this.at(layer.boundary.closeVertex(layer.boundary.loopStarts[loops[0]!]!));
  }

  /** Sorts cells by the regions that hold them. */
  group(cells: readonly LayerCell[]): Map<number, LayerCell[]> {
    return Map.groupBy(cells, (cell) => this.holding(cell));
  }
}
