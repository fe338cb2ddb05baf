import { faultOfPath, isListOfPoses } from "../../geometry/path_check.ts";
import type { Path } from "../../geometry/types.ts";
import type { Row } from "../../results/row.ts";
import { withRobotScale } from "../../scene/robot_scale.ts";
import type { Scene } from "../../scene/scene.ts";
import { groups } from "../../support/lists.ts";
import type { Figure } from "../exhibit.ts";
import { decimal, duration } from "../format.ts";

import { hasPath } from "../study/failures.ts";
import type { Outcome } from "../study/outcome.ts";
import { bestOfEachLabel } from "../study/standings.ts";
import type { Problem } from "../study/study.ts";
import { drawingWidth } from "../style.ts";
import { motionPicture } from "./motion.ts";
import { Stage } from "./stage.ts";

const MOST_OF_A_KIND = 12;

interface Shown {
  readonly outcome: Outcome;
  readonly row: Row;
  readonly path: Path;
}

/** Each label's first invalid path and its typical path on a problem, or else the scene alone. */
export function pathFigures(problem: Problem): Omit<Figure, "name">[] {
  const invalid = groups(problem.outcomes, ({ configuration }) => configuration.entrant).flatMap((outcomes) => {
    const outcome = outcomes.find(({ rows }) => rows.some(isInvalid));
    return outcome ? shown(outcome, outcome.rows.find(isInvalid)) : [];
  }).slice(0, MOST_OF_A_KIND);
  const typical = bestOfEachLabel(problem).flatMap((outcome) => shown(outcome, typicalRow(outcome)))
    .slice(0, MOST_OF_A_KIND);
  const scene = withRobotScale(problem.scene, problem.scale), query = scene.queries[problem.query]!;
  const width = widthFor(scene, invalid.length + typical.length);
  const stage = new Stage(scene, {
    query,
    paths: typical.map(({ path }) => path),
    width,
    height: Math.max(width, 400),
  });

  const figures = [
    ...invalid.map(({ outcome, row, path }) => {
      const pose = faultOfPath(scene, query, path)?.pose;
      return {
        title: `${outcome.configuration.name}: invalid path`,
        caption: `${pose ? "In the red ring" : "Its fault"}: ${row.reason ?? "unknown"}. Run\u00a0${row.run_id}.`,
        picture: stage.picture(stage.sweep(path, outcome.configuration.look.colour), pose && stage.collision(pose)),
        data: () => poseData(row, path),
      };
    }),
    ...typical.map(({ outcome: { configuration }, row, path }) => ({
      title: configuration.name,
      caption: `Length ${decimal(row.path_length ?? 0)}, found in ${
        duration(row.time_s ?? 0)
      }. Run\u00a0${row.run_id}.`,
      picture: motionPicture(stage, path, configuration.look.colour),
      data: () => poseData(row, path),
    })),
  ];
  if (figures.length > 0) return figures;
  const data = () => [query.start, query.goal].map(([x, y, theta], pose) => ({ pose, x, y, theta }));
  const isProved = !hasPath(problem) &&
    problem.outcomes.some(({ rows }) => rows.some(({ status }) => status === "no-path"));
  const caption = isProved ? "No path exists, by a checked proof." : "There is no path to show.";
  return [{ title: "The scene", caption, picture: stage.picture(undefined), data }];
}

/** Drawings stand in rows of two, three or four: whatever fills its rows and leaves them large enough to read. */
function widthFor({ bounds: { min, max } }: Scene, count: number): number {
  const aspect = (max[0] - min[0]) / (max[1] - min[1]);
  let columns = count === 4 || count > 6 ? 4 : 3;
  if (aspect > (count % 3 === 0 ? 2.5 : 1.3)) columns = 2;
  return drawingWidth(columns);
}

function isInvalid({ status, path_hash }: Row): boolean {
  return status === "invalid-path" && path_hash !== null;
}

/** The run whose path has the median length. */
function typicalRow({ rows }: Outcome): Row | undefined {
  const solved = rows.filter((row) => row.status === "solved").sort((a, b) => a.path_length! - b.path_length!);
  return solved[Math.ceil(solved.length / 2) - 1];
}

function shown(outcome: Outcome, row: Row | undefined): Shown[] {
  const path = row && outcome.source.paths.get(row.run_id);
  return isListOfPoses(path) ? [{ outcome, row: row!, path }] : [];
}

function poseData({ run_id }: Row, path: Path): ReturnType<Figure["data"]> {
  return path.map(([x, y, theta], pose) => ({ run_id, pose, x, y, theta }));
}
