import { compareRotations, rotationNear } from "../../../geometry/rotation.ts";
import type { Pose } from "../../../geometry/types.ts";
import { Layer } from "../layer/layer.ts";
import type { LayerCell } from "../layer/layer_cell.ts";
import type { Stage } from "../stage.ts";
import type { PivotedWorld } from "./pivoted_world.ts";
import { MOST_PROOF_WORK, type Proof } from "./proof.ts";
import { Regions } from "./regions.ts";

/** An interval's regions, each with the cells that it holds of the layers at the interval's ends. */
interface Survey {
  readonly regions: Regions;
  readonly cellsOf: ReadonlyMap<number, readonly LayerCell[]>;
}

/**
 * All that a pose might reach, by a proof whose intervals and cores are sound. A path leaves an interval only through a
 * free cell of the robot's layer at one of its ends, so it goes from region to cell to region.
 */
export class Reach {
  readonly #frame: PivotedWorld;
  readonly #proof: Proof;
  readonly #robot: Stage;
  readonly #cores: Stage[] = [];
  /** These three are by interval, and are filled in only where the pose gets to. A layer is at its interval's start. */
  readonly #layers: Layer[] = [];
  readonly #surveys: Survey[] = [];
  readonly #entered: Set<number>[] = [];
  #work = 0;

  constructor(frame: PivotedWorld, proof: Proof, origin: Pose) {
    this.#frame = frame;
    this.#proof = proof;
    this.#robot = frame.stageOf();
    const { length } = proof.intervals, waiting = [this.#locate(origin)];
    for (const [interval, region] of waiting) {
      if (!this.isComplete) return;
      const entered = this.#entered[interval] ??= new Set();
      if (entered.has(region)) continue;
      entered.add(region);
      for (const cell of this.#surveyOf(interval).cellsOf.get(region) ?? []) {
        const beyond = (interval + (cell.layer === this.#layers[interval] ? length - 1 : 1)) % length;
        waiting.push([beyond, this.#surveyOf(beyond).regions.holding(cell)]);
      }
    }
  }

  /** Whether it was all found within the limit of work. If not, it shows nothing. */
  get isComplete(): boolean {
    return this.#work <= MOST_PROOF_WORK;
  }

  /** Whether it holds a free pose. */
  holds(pose: Pose): boolean {
    const [interval, region] = this.#locate(pose);
    return this.#entered[interval]?.has(region) ?? false;
  }

  #locate(pose: Pose): [interval: number, region: number] {
    const { intervals } = this.#proof, rotation = rotationNear(pose[2]);
    const last = intervals.findLastIndex(({ from }) => compareRotations(from, rotation) <= 0);
    const interval = last < 0 ? intervals.length - 1 : last;
    return [interval, this.#surveyOf(interval).regions.at(this.#frame.positionAt(pose))];
  }

  #surveyOf(interval: number): Survey {
    if (this.#surveys[interval] !== undefined) return this.#surveys[interval];
    const { intervals, cores } = this.#proof, { from, to, core } = intervals[interval]!;
    const stage = core === null ? undefined : this.#cores[core] ??= this.#frame.stageOf(cores[core]!.ring);
    const first = this.#layers[interval] ??= this.#counted(new Layer(this.#robot, from));
    const last = this.#layers[(interval + 1) % intervals.length] ??= this.#counted(new Layer(this.#robot, to));
    const regions = this.#counted(new Regions(stage, from, to));
    return this.#surveys[interval] = { regions, cellsOf: regions.group([...first.cells, ...last.cells]) };
  }

  #counted<T extends { readonly work: number }>(made: T): T {
    this.#work += made.work;
    return made;
  }
}
