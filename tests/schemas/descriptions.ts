// What an editor shows beside each key. A test requires one for every key that the validators know.

/** By key, at any depth. */
export const SCENE_KEYS = {
  $schema: "Where an editor finds this schema.",
  name: "The scene's name in results. By default the file's.",
  source: "Where the scene comes from.",
  license: "The terms on which it may be used.",
  bounds: "The rectangle in which the robot moves.",
  min: "The lower left corner, as [x, y].",
  max: "The upper right corner, as [x, y].",
  confine: "body: the bounds are walls. reference: only the pose's x and y stay within them, as in OMPL.",
  robot: "The vertices of a simple polygon, about the point that a pose places.",
  obstacles: "Polygons, which may overlap and have holes. Touching is colliding.",
  outer: "The vertices of its outline, either way round.",
  holes: "A list of vertices for each hole.",
  queries: "What to plan. They are numbered from 0.",
  start: "[x, y, θ], with θ in radians.",
  goal: "[x, y, θ], with θ in radians.",
};

/** By key, or by the key above and the key. */
export const SPEC_KEYS = {
  $schema: SCENE_KEYS.$schema,
  name: "Names the results folder and the report. By default the file's name.",
  scenes: "Files or patterns, relative to this file.",
  planners: "What to compare: a built-in planner, a command or a module for each entry.",
  seeds: "A count, for the seeds from 1 to it, or a list.",
  time_limit: "For one run: seconds, or as 500ms or 2min.",
  work_limit: "A budget of the planner's own work, which is the same on every machine.",
  memory_limit: "For one planner's process: megabytes, or as 4GB.",
  required_success: "The share of runs that must succeed, as 0.8 or 80%.",
  robot_scale: "The sizes at which the robot is tried, about its origin.",
  share_roadmap: "One run answers all of a scene's queries.",
  shorten: "Also shorten each path, off the clock.",
  warm_up: "Seconds for which each process runs its planner before anything is timed.",
  tune: "Pick each label's best configuration for each scene, then measure that one.",
  build: "A program and its arguments, run first. Needs --allow-commands.",
  "tune.seeds": "How many reserved seeds to tune on.",
  "planners.planner": "A built-in planner.",
  "planners.command": "A program and its arguments. No shell is used. Needs --allow-commands.",
  "planners.module": "A file whose default export is a Planner. Needs --allow-commands.",
  "planners.label": "Its name in results.",
  "planners.params": "Its parameters. A list of values is swept.",
  "planners.scenes": "Run it only on the scenes of these names.",
  "planners.persistent": "The command stays up, and answers a line with a line.",
  "planners.startup_limit": "Seconds that the command may take to start.",
  "planners.code": "More files or patterns that are part of its code.",
};
