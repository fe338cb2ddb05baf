import { contestKey, FORMAT_VERSION, type Manifest, type Spec, type Winner } from "../results/manifest.ts";
import type { Row, Status } from "../results/row.ts";
import type { Store } from "../results/store.ts";
import { InputError } from "../support/input_error.ts";
import { differences, union } from "./extend.ts";
import { isStored } from "./runner.ts";
import { type Field, fieldsOf, type Run, runIdOf, runsOf, type Setting } from "./runs.ts";
import type { Experiment } from "./spec/load.ts";
import { tuningSeeds } from "./tune.ts";

/** What a bench has to do, given what its folder holds. Making it writes nothing. */
export class Agenda {
  readonly fields: readonly Field[];
  /** The folder's manifest with the experiment in it, but for the entry of this bench. */
  readonly manifest: Manifest;
  readonly #spec: Spec;
  readonly #rows: ReadonlyMap<string, Row>;
  readonly #winners = new Map<string, Winner>();

  /**
   * Has the store forget the experiment's rows with a status in `rerun`.
   * @throws InputError if the experiment would change what the other rows mean.
   */
  constructor(experiment: Experiment, store: Store | undefined, rerun: readonly Status[]) {
    this.#spec = experiment.spec;
    this.#rows = store?.rows ?? new Map();
    this.fields = fieldsOf(experiment.spec, experiment.scenes);
    const stored = store?.manifest;
    for (const winner of stored?.winners ?? []) this.#winners.set(contestKey(winner), winner);
    if (store && rerun.length > 0) { for (const field of this.fields) this.#forget(field, store, rerun); }

    const rows = [...this.#rows.values()], found = stored ? differences(stored, experiment, rows) : [];
    if (found.length > 0) {
      throw new InputError([
        `${store!.folder}: this spec would change what the results there mean:`,
        ...found.map((difference) => `  ${difference}`),
        "Undo the change, or choose another folder. A changed planner may also join under a new label.",
      ].join("\n"));
    }
    const { spec, scenes } = union(stored ?? experiment, experiment, rows);
    this.manifest = {
      format_version: FORMAT_VERSION,
      spec,
      scenes,
      winners: this.winners,
      benches: stored?.benches ?? [],
    };
  }

  get winners(): Winner[] {
    return [...this.#winners.values()];
  }

  /** The fields in which tuning has yet to choose. */
  get undecided(): Field[] {
    return this.fields.filter((field) => this.#isTuned(field) && !this.#winnerOf(field));
  }

  crown(winner: Winner): void {
    this.#winners.set(contestKey(winner), winner);
  }

  /** The settings of a field that are measured. The first stands in for a winner that is yet to be found. */
  measured(field: Field): readonly Setting[] {
    if (!this.#isTuned(field)) return field;
    const winner = this.#winnerOf(field);
    return [field.find(({ paramsJson }) => paramsJson === winner?.params) ?? field[0]!];
  }

  /** The runs that measure some fields, and are not yet stored. */
  measuringRuns(fields: readonly Field[] = this.fields): IteratorObject<Run> {
    return this.#missing(runsOf(fields.flatMap((field) => this.measured(field)), "measure", this.#spec.seeds));
  }

  /** The runs that tuning some fields can take at most, and that are not yet stored. */
  tuningRuns(fields: readonly Field[] = this.undecided): IteratorObject<Run> {
    return this.#missing(runsOf(fields.flat(), "tune", tuningSeeds(this.#spec)));
  }

  #missing(runs: IteratorObject<Run>): IteratorObject<Run> {
    return runs.filter((run) => this.#rows.size === 0 || !isStored(run, this.#rows));
  }

  #forget(field: Field, store: Store, statuses: readonly Status[]): void {
    const idsOf = (runs: IteratorObject<Run>): string[] =>
      runs.flatMap((run) => run.queries.map((query) => runIdOf(run, query)))
        .filter((runId) => statuses.includes(this.#rows.get(runId)?.status!)).toArray();
    const tuning = idsOf(runsOf(field, "tune", tuningSeeds(this.#spec)));
    // The choice rested on those rows.
    if (tuning.length > 0) this.#winners.delete(keyOfField(field));
    store.forget([...tuning, ...idsOf(runsOf(field, "measure", this.#spec.seeds))]);
  }

  #isTuned(field: Field): boolean {
    return this.#spec.tune !== null && field.length > 1;
  }

  #winnerOf(field: Field): Winner | undefined {
    const winner = this.#winners.get(keyOfField(field));
    return field.some(({ paramsJson }) => paramsJson === winner?.params) ? winner : undefined;
  }
}

function keyOfField([first]: Field): string {
  return contestKey({ scene: first!.stage.scene.name, robot_scale: first!.stage.scale, label: first!.planner.label });
}
