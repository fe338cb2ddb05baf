// Changes of a scene that doubles make exactly, and so keep its cells.
import * as fc from "fast-check";
import { mappedWorld, turn } from "./shapes.ts";

const same = (value) => value, quarterOn = ([x, y]) => [0 - y, x];
const turnedBy = (quarters) => ({ quarter, tau }) => turn((quarter + quarters) & 3, tau);

/**
 * The mirror takes θ to -θ, whose τ is (1 − τ)/(1 + τ), and rarely a double. So it is offered for whole quarters only,
 * and `rotation` gives nothing for others.
 */
const SYMMETRIES = {
  "turn all": { point: quarterOn, robot: quarterOn, rotation: same },
  "turn the room": { point: quarterOn, robot: same, rotation: turnedBy(1) },
  "turn the robot": { point: same, robot: quarterOn, rotation: turnedBy(3) },
  "enlarge": { point: scaledBy(2 ** 13), robot: scaledBy(2 ** 13), rotation: same },
  "mirror": {
    point: mirrored,
    robot: mirrored,
    rotation: ({ quarter, tau }) => tau === 0 ? turn(-quarter & 3) : undefined,
  },
};

function scaledBy(factor) {
  return ([x, y]) => [factor * x, factor * y];
}

function mirrored([x, y]) {
  return [x, 0 - y];
}

export const symmetryNames = fc.noBias(fc.constantFrom(...Object.keys(SYMMETRIES), "mirror"));

/** `{world, point, rotation}`: the image of a world, and the maps of positions and of rotations into it. */
export function imageOf(world, name) {
  const { point, robot, rotation } = SYMMETRIES[name];
  return { world: mappedWorld(world, point, robot), point, rotation };
}
