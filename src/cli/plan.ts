import { type Bracket, maxScale } from "../experiment/max_scale.ts";
import { DEFAULT_TIME_LIMIT, plan, type PlanOptions, queryOf } from "../experiment/plan.ts";
import { mmsGuided } from "../planners/mms/guided/mms_guided.ts";
import { allowedValues } from "../planners/params.ts";
import type { Params, Planner, Solver } from "../planners/planner.ts";
import { DEFAULT_PLANNER, plannerNamed, PLANNERS } from "../planners/registry.ts";
import { loadScene } from "../scene/load.ts";
import type { Scene } from "../scene/scene.ts";
import { InputError } from "../support/input_error.ts";
import { quoted } from "../support/printable.ts";
import { defineCommand, EXIT } from "./command.ts";
import { printNote } from "./note.ts";
import { checkPictureFiles, type Subject, writePictures } from "./plan_pictures.ts";
import { answerLines, bracketLines, type RunName } from "./plan_text.ts";

const SUMMARIES: Readonly<Record<string, string>> = {
  "mms": "Motion Planning via Manifold Samples, as in the paper: exact cells in sampled layers and slabs.",
  "mms-guided": "The same exact cells, with our own strategy for layers and slabs. It can prove that no path exists.",
  "prm": "A probabilistic roadmap, the paper's baseline.",
  "rrt-connect": "Two random trees, which grow from the start and the goal until they meet.",
};

/** `plan`: answers one query. */
export const command = defineCommand({
  operands: ["SCENE"],
  description: [
    "Answers one query of a scene. Prints the path as rows of x, y and θ, which `check` reads, and then a summary.",
    "Exits with 0 if there is a path, with 1 if none exists or none was found, and with 2 for bad input.",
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
    "max-scale": {
      type: "boolean",
      description: "Find how large the robot may be: a scale with a path, and one just above it with a proof of none.",
    },
    json: { type: "boolean", description: "Print one JSON object, with status, time_s, path and more." },
    svg: {
      type: "string",
      value: "FILE",
      description: "Draw the scene with the path, or with where the robot is stopped.",
    },
    html: {
      type: "string",
      value: "FILE",
      description: "Write a page with the moving robot, and MMS's layers, slabs and cells.",
    },
  },
  examples: [
    "experiments/scenes/door.json --shorten --svg door.svg",
    "experiments/scenes/tight/sofa-1e-1.json --max-scale --svg sofa.svg",
    "experiments/scenes/flower.json --planner mms --html flower.html",
    "experiments/scenes/flower.json --planner prm --param sampler=bridge --seed 7 --json",
  ],
  moreHelp: plannersHelp,

  async run({ operands: [file], flags }): Promise<number> {
    const { planner = DEFAULT_PLANNER, seed = 1, query = 0, "time-limit": timeLimit = DEFAULT_TIME_LIMIT } = flags;
    const request = { planner, params: paramsOf(flags.param), seed, query, timeLimit, shorten: flags.shorten };
    const scene = await loadScene(file!, printNote);
    await checkPictureFiles(flags, file!);
    const { subject, json, lines } = flags["max-scale"] ? findBracket(scene, request) : findAnswer(scene, request);

    const rows = subject.result.path?.map((pose) => pose.join(" ")) ?? [];
    console.log(flags.json ? JSON.stringify(json) : [...rows, ...lines.map((line) => `# ${line}`)].join("\n"));
    await writePictures(flags, subject);
    return subject.result.status === "solved" ? EXIT.done : EXIT.no;
  },
});

type Request = PlanOptions & RunName & { readonly timeLimit: number };

/** What there is to draw and to print. */
interface Finding {
  readonly subject: Subject;
  readonly json: object;
  readonly lines: readonly string[];
}

function findAnswer(scene: Scene, request: Request): Finding {
  const subject = answered(scene, request);
  return { subject, json: subject.result, lines: answerLines(subject.result, scene) };
}

function findBracket(scene: Scene, request: Request): Finding {
  if (request.planner !== mmsGuided.name) {
    throw new InputError(`--max-scale needs proofs, and only ${mmsGuided.name} gives them; leave out --planner`);
  }
  queryOf(scene, request.query);
  // Half of the trials have no path.
  const params = { proof_share: 0.5, ...request.params };
  // The last path is the lower end's. With none, the robot is drawn as it was given.
  let shown: Subject | undefined;
  const bracket = maxScale(scene, request.query, request.timeLimit, (scaled, limits) => {
    const subject = answered(scaled, { ...request, ...limits, params });
    if (shown === undefined || subject.result.status === "solved") shown = subject;
    return subject.result;
  });
  return {
    subject: shown!,
    json: bracketJson(bracket, request),
    lines: bracketLines(bracket, request, scene),
  };
}

function bracketJson(
  { low, high, given, isNested, trials, time_s }: Bracket,
  { planner, seed, query }: RunName,
): object {
  return {
    status: (low ?? given).result!.status,
    time_s,
    scale_low: low?.scale ?? null,
    scale_high: high?.scale ?? null,
    path: low?.result?.path ?? null,
    proof: high?.result?.proof ?? null,
    reason: high?.collision ?? null,
    nested: isNested,
    trials,
    planner,
    seed,
    query,
  };
}

/** The planner's solver is kept, so that what it built can be drawn. */
function answered(scene: Scene, request: Request): Subject {
  const known = plannerNamed(request.planner);
  let solver: Solver | undefined;
  const keeping: Planner | undefined = known && { ...known, prepare: (input) => solver = known.prepare(input) };
  const result = plan(scene, { ...request, planner: keeping ?? request.planner });
  return { scene, result, solver };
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
