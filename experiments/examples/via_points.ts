import { type Answer, checkerOf, type Planner, type Pose } from "../../mod.ts";

/** Tries paths through a few random poses until one is free. It is short, and no match for a narrow passage. */
const viaPoints: Planner<{ points: number }> = {
  name: "via-points",
  params: {
    points: { type: "integer", min: 0, max: 10, default: 2, description: "The poses between the start and the goal." },
  },
  prepare({ scene, params, random, budget }) {
    const checker = checkerOf(scene), { min, max } = scene.bounds;
    const randomPose = (): Pose => [
      random.between(min[0], max[0]),
      random.between(min[1], max[1]),
      random.between(-Math.PI, Math.PI),
    ];
    return {
      answer({ start, goal }): Answer {
        while (!budget.isSpent()) {
          budget.spend(1);
          const path = [start, ...Array.from({ length: params.points }, randomPose), goal];
          if (path.slice(1).every((pose, i) => checker.isMotionFree(path[i]!, pose))) return { status: "solved", path };
        }
        return { status: "unsolved" };
      },
    };
  },
};

export default viaPoints;
