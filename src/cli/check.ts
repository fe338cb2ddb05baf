import { faultOfPath } from "../geometry/path_check.ts";
import { stepLength } from "../geometry/pose.ts";
import type { Path } from "../geometry/types.ts";
import { loadScene } from "../scene/load.ts";
import { parsePathFile } from "../scene/path_file.ts";
import type { Scene } from "../scene/scene.ts";
import { InputError } from "../support/input_error.ts";
import { counted, quoted } from "../support/printable.ts";
import { readStandardInput, readText, STANDARD_INPUT } from "../support/text_file.ts";
import { defineCommand, EXIT } from "./command.ts";

/** `check`: validates a scene, and a path from any planner. */
export const command = defineCommand({
  operands: ["SCENE", "[PATH]"],
  description: [
    "Validates a scene and, if one is given, a path: its ends, and all of its motion, not only its poses.",
    "PATH holds what `plan --json` prints, a JSON list of poses, or rows of x, y and θ in radians.",
    "A PATH of - is standard input.",
    "Exits with 0 if all is valid, with 1 if the path is not, and with 2 if a file is refused.",
  ].join("\n"),
  flags: {
    query: {
      type: "integer",
      value: "I",
      min: 0,
      description: "The query that the path answers, from 0. By default the one that it names, or whose ends it has.",
    },
  },
  examples: ["experiments/scenes/door.json", "experiments/scenes/door.json path.json"],

  async run({ operands: [sceneFile, pathFile], flags }): Promise<number> {
    if (pathFile === undefined && flags.query !== undefined) {
      throw new InputError("--query says which query a path answers; give a PATH too, or leave it out");
    }
    const scene = await loadScene(sceneFile!);
    if (pathFile === undefined) {
      console.log(`valid scene: ${summaryOf(scene)}`);
      return EXIT.done;
    }
    const { path, query } = pathFile === "-"
      ? parsePathFile(await readStandardInput(), STANDARD_INPUT)
      : parsePathFile(await readText(pathFile), pathFile);
    if (path === null) {
      console.log("no path: the planner returned none");
      return EXIT.no;
    }
    return judge(scene, flags.query ?? query ?? nearestQuery(scene, path), path);
  },
});

function summaryOf({ name, robot, obstacles, queries }: Scene): string {
  const vertices = (count: number): string => counted(count, "vertex", "vertices");
  const total = obstacles.flatMap(({ outer, holes }) => [outer, ...holes]).reduce((sum, ring) => sum + ring.length, 0);
  return `${quoted(name)} has a robot of ${vertices(robot.length)}, ${counted(obstacles.length, "obstacle")} with ` +
    `${vertices(total)}, and ${counted(queries.length, "query", "queries")}`;
}

/** The query whose start and goal are nearest to a path's ends. */
function nearestQuery({ queries }: Scene, path: Path): number {
  if (path.length === 0) return 0;
  const gaps = queries.map(({ start, goal }) => stepLength(start, path[0]!, 1) + stepLength(goal, path.at(-1)!, 1));
  return gaps.reduce((nearest, gap, i) => gap < gaps[nearest]! ? i : nearest, 0);
}

function judge(scene: Scene, index: number, path: Path): number {
  const query = scene.queries[index], name = quoted(scene.name);
  if (query === undefined) {
    const count = counted(scene.queries.length, "query", "queries");
    throw new InputError(`there is no query ${index}; ${name} has ${count}, numbered from 0, so choose with --query`);
  }
  const fault = faultOfPath(scene, query, path);
  const verdict = fault?.reason ?? `${counted(path.length, "pose")}, free all the way`;
  console.log(`${fault ? "invalid" : "valid"} path for query ${index} of ${name}: ${verdict}`);
  return fault ? EXIT.no : EXIT.done;
}
