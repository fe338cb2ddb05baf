import { InputError } from "../support/input_error.ts";
import { suggestion } from "../support/nearest_name.ts";
import { quoted } from "../support/printable.ts";
import type { Scene } from "../scene/scene.ts";
import { FILES } from "./files.ts";
import type { Manifest, PlannerSpec } from "./manifest.ts";
import type { Row } from "./row.ts";
import { identityOf, runIdOf, sceneHash, stageKey } from "./run_id.ts";

/** A spreadsheet may save a number from here up with a few digits, as in 1.23457E+11. */
const LONG_SEED = 1e9;

/** What a spreadsheet makes of a name such as 007, 1e3, 1-2, mar1 or true: a number, a date or a truth value. */
const VALUE = /^([\d+\-.,($€£']|(true|false)$|\p{L}{3}[-. ]\d+$)/iu;

/** The columns that a run's id stands for, and that a spreadsheet may have changed. */
type Place = Pick<Row, "scene" | "label" | "robot_scale" | "seed">;

/** Holds rows against their manifest. Where a spreadsheet has changed a name or rounded a number, the id restores it. */
export class KnownRows {
  readonly #manifest: Manifest;
  readonly #planners: Map<string, PlannerSpec>;
  readonly #scenes: Map<string, Scene>;
  readonly #longSeeds: readonly number[];
  readonly #hashes = new Map<string, string>();
  /** For all rows that differ only in their seeds, the places that they may stand for. */
  readonly #candidates = new Map<string, Candidates>();

  constructor(manifest: Manifest) {
    this.#manifest = manifest;
    this.#planners = new Map(manifest.spec.planners.map((planner) => [planner.label, planner]));
    this.#scenes = new Map(manifest.scenes.map((scene) => [scene.name, scene]));
    this.#longSeeds = manifest.spec.seeds.filter(isLong);
  }

  /**
   * The row as the bench wrote it: the very object, if nothing had changed.
   * @throws InputError if the manifest has no place for it, so that no figure would show it.
   */
  restored(row: Row): Row {
    const hasLongSeed = row.phase === "measure" && isLong(row.seed);
    const key = JSON.stringify([row.scene, row.label, row.robot_scale, row.query, row.params, row.phase]);
    if (!this.#candidates.has(key)) this.#candidates.set(key, this.#candidatesFor(row));
    const candidates = this.#candidates.get(key)!, { plain } = candidates;
    const found = hasLongSeed || candidates.places.length > 0 ? this.#byId(row, candidates, hasLongSeed) : undefined;
    if (!found && typeof plain === "string") throw new InputError(plain);
    if (!found && hasLongSeed && !this.#longSeeds.includes(row.seed)) {
      throw new InputError(`${FILES.manifest} has no seed ${row.seed}, which a spreadsheet may have rounded`);
    }
    const place = found ?? plain as Omit<Place, "seed">, { planner } = this.#planners.get(place.label)!;
    const changes = { ...place, planner: folded(planner) === folded(row.planner) ? planner : row.planner };
    const isSame = Object.entries(changes).every(([column, value]) => row[column as keyof Row] === value);
    return isSame ? row : { ...row, ...changes };
  }

  #candidatesFor(row: Row): Candidates {
    const { spec, imported } = this.#manifest, { robot_scale, query } = row;
    const sceneNames = imported ? spec.scenes : [...this.#scenes.keys()], labels = [...this.#planners.keys()];
    const scales = spec.robot_scale.filter((scale) => Math.abs(scale / robot_scale - 1) < 1e-4);
    const places = lookalikes(row.scene, sceneNames).flatMap((scene) =>
      lookalikes(row.label, labels).flatMap((label) => scales.map((robot_scale) => ({ scene, label, robot_scale })))
    );
    const scene = namesake(row.scene, sceneNames), label = namesake(row.label, labels);
    const unknown = (what: string, name: string, names: readonly string[]): string =>
      `${FILES.manifest} does not know the ${what} ${quoted(name)} (${suggestion(name, names.slice(0, 100))})`;
    let plain: Candidates["plain"] = { scene: scene!, label: label!, robot_scale };
    if (label === undefined) plain = unknown("label", row.label, labels);
    else if (scene === undefined) plain = unknown("scene", row.scene, sceneNames);
    else if (!imported && !this.#scenes.get(scene)!.queries[query]) {
      plain = `${FILES.manifest} does not know the query ${query} of ${quoted(scene)}`;
    }
    const isPlain = places.every((one) =>
      one.scene === row.scene && one.label === row.label && one.robot_scale === robot_scale
    );
    return { plain, places: isPlain ? [] : places };
  }

  #byId(row: Row, candidates: Candidates, hasLongSeed: boolean): Place | undefined {
    if (this.#manifest.imported) return undefined;
    const { plain, places } = candidates, all = places.length > 0 || typeof plain === "string" ? places : [plain];
    const idsOf = (seeds: readonly number[]): Map<string, Place> =>
      new Map(all.flatMap((place) => {
        const planner = this.#planners.get(place.label)!,
          stage = stageKey(this.#hashOf(place.scene), place.robot_scale);
        const identity = identityOf(stage, planner, JSON.parse(row.params), this.#manifest.spec);
        return seeds.map((seed) => [runIdOf({ identity, phase: row.phase, seed }, row.query), { ...place, seed }]);
      }));
    return (hasLongSeed ? candidates.ofLongSeeds ??= idsOf(this.#longSeeds) : idsOf([row.seed])).get(row.run_id);
  }

  #hashOf(scene: string): string {
    if (!this.#hashes.has(scene)) this.#hashes.set(scene, sceneHash(this.#scenes.get(scene)!));
    return this.#hashes.get(scene)!;
  }
}

interface Candidates {
  /** Where the row stands by its cells alone, or why it stands nowhere. */
  readonly plain: Omit<Place, "seed"> | string;
  /** Where else it may stand. Empty if its cells leave no doubt. */
  readonly places: readonly Omit<Place, "seed">[];
  /** By their ids. */
  ofLongSeeds?: Map<string, Place>;
}

function isLong(seed: number): boolean {
  return Math.abs(seed) >= LONG_SEED;
}

function folded(name: string): string {
  return name.normalize().trim().toLowerCase();
}

/** The name that a cell spells, exactly or else as the only one in some letter case. */
function namesake(cell: string, names: readonly string[]): string | undefined {
  if (names.includes(cell)) return cell;
  const alike = names.filter((name) => folded(name) === folded(cell));
  return alike.length === 1 ? alike[0] : undefined;
}

/** The names that may have become this cell. */
function lookalikes(cell: string, names: readonly string[]): string[] {
  const text = folded(cell), isValue = VALUE.test(text);
  return names.filter((name) => folded(name) === text || (isValue && /\d|^[=+\-@']/.test(name)));
}
