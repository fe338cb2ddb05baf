// Worlds of any size at one density, for the benchmarks of the primitives.
import { seededRandom } from "../../src/support/random.ts";
import { room, solid } from "../planners/mms/oracle/shapes.ts";

const SPACING = 4, CORNERS = 5;

/** An L-shaped robot among pentagons that have about this many vertices, one near each point of a square grid. */
export function field(vertices) {
  const random = seededRandom(1), count = vertices / CORNERS, columns = Math.ceil(Math.sqrt(count));
  const obstacles = Array.from({ length: count }, (_, i) => {
    const [x, y] = [i % columns, Math.floor(i / columns)].map((place) => SPACING * (place + random.between(0.3, 0.7)));
    const phase = random.next();
    return solid(Array.from({ length: CORNERS }, (_, k) => {
      const angle = 2 * Math.PI * (k + phase) / CORNERS, reach = random.between(0.4, 1.4);
      return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
    }));
  });
  const robot = [[-0.5, -0.5], [1, -0.5], [1, -0.1], [-0.1, -0.1], [-0.1, 1], [-0.5, 1]];
  return room({
    bounds: { min: [0, 0], max: [SPACING * columns, SPACING * Math.ceil(count / columns)] },
    robot,
    obstacles,
  });
}

/** Segments about as long as the robot, all over a world, with regions of interest about 20° wide. */
export function shortSegments({ bounds: { max } }, count) {
  const random = seededRandom(2);
  return Array.from({ length: count }, () => {
    const from = max.map((size) => random.between(1, size - 1)),
      to = from.map((value) => value + random.between(-1, 1));
    const quarter = random.below(4), tau = random.between(0, 0.8);
    return { from, to, region: { first: { quarter, tau }, last: { quarter, tau: tau + 0.2 } } };
  });
}
