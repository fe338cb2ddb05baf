import { type Scene, SCENE_PARTS } from "../../scene/scene.ts";
import { groups } from "../../support/lists.ts";
import type { Source } from "./sources.ts";

/** A scene as one source has it. Those with equal `content` are the same. */
interface Mention {
  readonly source: Source;
  readonly scene: Scene;
  readonly content: string;
}

/** Whether a scene can be drawn. One that only logs name can't. */
export function hasGeometry({ robot }: Scene): boolean {
  return robot.length > 0;
}

/** Each source's scenes by their names in its rows. Sources that agree on a scene share one object for it. */
export function scenesOf(sources: readonly Source[]): Map<Source, Map<string, Scene>> {
  const found = new Map(sources.map((source) => [source, new Map<string, Scene>()]));
  for (const namesakes of groups(sources.flatMap(mentionsOf), ({ scene }) => scene.name)) {
    const versions = versionsOf(namesakes);
    for (const version of versions) {
      const { source, scene } = version.reduce((best, one) => isFuller(one.scene, best.scene) ? one : best);
      const shared = versions.length === 1 ? scene : { ...scene, name: `${scene.name} (${source.name})` };
      for (const { source } of version) found.get(source)!.set(scene.name, shared);
    }
  }
  return found;
}

/** A log's problem is taken for the scene of its name, if that leaves no choice. */
function versionsOf(namesakes: readonly Mention[]): Mention[][] {
  const versions = groups(namesakes, ({ content }) => content);
  const drawn = versions.filter(([one]) => hasGeometry(one!.scene));
  const fits = ({ scene }: Mention): boolean => scene.queries.length <= drawn[0]![0]!.scene.queries.length;
  return versions.length === 2 && drawn.length === 1 && namesakes.every(fits) ? [[...namesakes]] : versions;
}

function isFuller(scene: Scene, other: Scene): boolean {
  return !hasGeometry(other) && (hasGeometry(scene) || scene.queries.length > other.queries.length);
}

function mentionsOf(source: Source): Mention[] {
  const { scenes, imported } = source.manifest;
  if (!imported) {
    return scenes.map((scene) => ({ source, scene, content: JSON.stringify(SCENE_PARTS.map((part) => scene[part])) }));
  }
  const properties = new Map(imported.map((log) => [log.scene, log.properties]));
  return groups(source.rows, (row) => row.scene).map((rows) => {
    const name = rows[0]!.scene, queries = rows.reduce((count, { query }) => Math.max(count, query + 1), 0);
    return { source, scene: nameOnly(name, queries), content: JSON.stringify(properties.get(name) ?? {}) };
  });
}

/** Of its queries only the number is known. */
function nameOnly(name: string, queries: number): Scene {
  const bounds = { min: [0, 0], max: [0, 0] } as const;
  return { name, bounds, confine: "reference", robot: [], obstacles: [], queries: new Array(queries) };
}
