import type { Planner, PlannerInput } from "../../planner.ts";
import { Roadmap } from "../roadmap.ts";
import { ManifoldSolver } from "../solver.ts";
import { Guide } from "./guide.ts";

/** The weight of the distance to the goal in the search for a route through a layer's cell. */
const GREED = 2;

/** The paper's scheme and primitives, with a strategy that looks before it samples. */
export const mmsGuided: Planner = {
  name: "mms-guided",
  params: {},
  prepare({ scene, budget, random }: PlannerInput): ManifoldSolver {
    const roadmap = new Roadmap(scene, budget, GREED);
    return new ManifoldSolver(roadmap, (ends) => new Guide(roadmap, random).steps(ends));
  },
};
