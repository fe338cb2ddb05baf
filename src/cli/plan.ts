import { DEFAULT_TIME_LIMIT, plan, type PlanResult } from "../experiment/plan.ts";
import { explain } from "../planners/mms/explanation.ts";
import { allowedValues } from "../planners/params.ts";
import type { Params, Planner, Solver } from "../planners/planner.ts";
import { DEFAULT_PLANNER, plannerNamed, PLANNERS } from "../planners/registry.ts";
import { checkReportFile, writeReport } from "../report/report_file.ts";
import { loadScene } from "../scene/load.ts";
import type { Scene } from "../scene/scene.ts";
import { checkEnding } from "../support/file_ending.ts";
import { InputError } from "../support/input_error.ts";
import { counted, printable, quoted } from "../support/printable.ts";
import { writeText } from "../support/text_file.ts";
import { defineCommand, EXIT } from "./command.ts";

const SUMMARIES: Readonly<Record<string, string>> = {
  "mms": "Motion Planning via Manifold Samples, as in the paper: exact cells in sampled layers and slabs.",
  "mms-guided": "The same exact cells, with our own strategy for where to put layers and slabs.",
  "prm": "A probabilistic roadmap, the paper's baseline.",
  "rrt-connect": "Two random trees, which grow from the start and the goal until they meet.",
};

/** `plan`: answers one query. */
export const command = defineCommand({
  operands: ["SCENE"],
  description: [
    "Answers one query of a scene. Prints the path as rows of x, y and θ, which `check` reads, and then a summary.",
    "Exits with 0 if there is a path, with 1 if none was found, and with 2 for bad input.",
  ].join("\n"),
  flags: {
    planner: { type: "string", value: "NAME", description: `One of those below. By default ${DEFAULT_PLANNER}.` },
    param: {
      type: "strings",
      value: "KEY=VALUE",
      description: "Set one of the planner's parameters. May be repeated.",
    },
    seed: { type: "integer", value: "N", description: "The same seed gives the same path. By default 1." },
    "time-limit": {
      type: "seconds",
      value: "S",
      above: 0,
      description: `Give up after so many seconds, or 500ms or 2min. By default ${DEFAULT_TIME_LIMIT}.`,
    },
    query: { type: "integer", value: "I", min: 0, description: "Which of the scene's queries, from 0. By default 0." },
    shorten: { type: "boolean", description: "Shorten the path that was found. This is timed apart." },
    json: { type: "boolean", description: "Print one JSON object, with status, time_s, path and more." },
    svg: { type: "string", value: "FILE", description: "Draw the scene and the path." },
    html: {
      type: "string",
      value: "FILE",
      description: "Write a page with the moving robot, and MMS's layers, slabs and cells.",
    },
  },
  examples: [
    "experiments/scenes/door.json --shorten --svg door.svg",
    "experiments/scenes/flower.json --planner mms --html flower.html",
    "experiments/scenes/flower.json --planner prm --param sampler=bridge --seed 7 --json",
  ],
  moreHelp: plannersHelp,

  async run({ operands: [file], flags }): Promise<number> {
    const { planner: name = DEFAULT_PLANNER, seed, query, shorten, "time-limit": timeLimit } = flags,
      params = paramsOf(flags.param);
    const scene = await loadScene(file!);
    if (flags.svg !== undefined) {
      await checkPictureFile(flags.svg);
      checkEnding(flags.svg, "svg");
    }
    if (flags.html !== undefined) await checkReportFile(flags.html);
    const known = plannerNamed(name), solvers: Solver[] = [];
    const result = plan(scene, {
      planner: known ? keeping(known, solvers) : name,
      params,
      seed,
      query,
      timeLimit,
      shorten,
    });

    const rows = result.path?.map((pose) => pose.join(" ")) ?? [];
    console.log(flags.json ? JSON.stringify(result) : [...rows, `# ${summaryOf(result, scene)}`].join("\n"));
    if (flags.svg !== undefined) {
      const { sceneSvg } = await import("../report/scene_svg.ts");
      await writeText(flags.svg, sceneSvg(scene, { query, path: result.path ?? undefined }));
    }
    if (flags.html !== undefined) {
      const { methodPage } = await import("../report/method/method_page.ts");
      const explanation = solvers[0] && explain(scene, scene.queries[result.query]!, solvers[0]);
      await writeReport(flags.html, methodPage(scene, result, explanation));
    }
    return result.status === "solved" ? EXIT.done : EXIT.no;
  },
});

/** The same planner, but its solvers are kept, so that what they built can be drawn. */
function keeping(planner: Planner, solvers: Solver[]): Planner {
  return { ...planner, prepare: (input) => solvers[solvers.push(planner.prepare(input)) - 1]! };
}

function paramsOf(settings: readonly string[]): Params {
  const params = new Map<string, string>();
  for (const setting of settings) {
    const equals = setting.indexOf("="), key = setting.slice(0, equals).trim();
    if (equals < 1) throw new InputError(`--param can't be ${quoted(setting)}; write --param KEY=VALUE`);
    if (params.has(key)) throw new InputError(`--param sets ${quoted(key)} twice; remove one`);
    params.set(key, setting.slice(equals + 1).trim());
  }
  return Object.fromEntries(params);
}

/** A picture may replace an earlier one, but not the scene or a result that was named by a slip. */
async function checkPictureFile(file: string): Promise<void> {
  const found = await Deno.stat(file).catch(() => undefined);
  if (found?.isDirectory) throw new InputError(`--svg ${quoted(file)} is a folder; name a file`);
  if (!found?.isFile || found.size === 0) return;
  using opened = await Deno.open(file);
  const head = new Uint8Array(1024);
  await opened.read(head);
  if (new TextDecoder().decode(head).includes("<svg")) return;
  throw new InputError(`--svg ${quoted(file)} would replace a file that is no SVG picture; choose another name`);
}

function summaryOf(result: PlanResult, scene: Scene): string {
  const { status, planner, seed, query, path, reason } = result;
  const rounded = (value: number): number => Number(value.toPrecision(4));
  const run = `query ${query} of ${quoted(scene.name)}, by ${planner} with seed ${seed}`;
  const head = `${status}: ${run}, in ${rounded(result.time_s)} s`;
  if (path === null) return reason === null ? head : `${head}; ${printable(reason)}`;
  const found = rounded(result.path_length!);
  const length = result.shortened_length === null
    ? found
    : `${rounded(result.shortened_length)}, shortened from ${found}`;
  return `${head}; ${counted(path.length, "pose")}, length ${length}`;
}

function plannersHelp(): string {
  const lines = PLANNERS.flatMap(({ name, params }) => [
    `  ${[name, SUMMARIES[name]].filter(Boolean).join(": ")}`,
    ...Object.entries(params).flatMap(([key, schema]) => [
      `    ${key}: ${allowedValues(schema)}${schema.default === undefined ? "" : `; by default ${schema.default}`}`,
      `        ${schema.description}`,
    ]),
  ]);
  return ["Planners and their parameters:", ...lines].join("\n");
}
