import type { Plane } from "./plane.ts";

/**
 * The reduced convolution of the walls with the reflected robot: the lines of all contacts between an edge and a convex
 * vertex whose own two edges lean away from it. Every position on such a contact collides, and together they hold the
 * whole boundary of the free space. Under `confine: reference` the frame's four lines are among them.
 *
 * Parallel edges count as if the robot had turned a little further. The boundary is the limit of its neighbours', so
 * that loses none of it, and it takes each stretch of it once.
 */
export function reducedConvolution(plane: Plane): number[] {
  const { features, stage: { walls, frame, exposed, workspace: { robot, confine } } } = plane;
  const lines: number[] = [];
  // Whether each robot edge heads left of the wall edge before a vertex, and of the one after it.
  let before = new Int8Array(robot.count), after = new Int8Array(robot.count);
  for (let wall = 0; wall < frame; wall++) {
    if (walls.previous[wall]! > wall) compareHeadings(plane, walls.previous[wall]!, after);
    [before, after] = [after, before];
    compareHeadings(plane, wall, after);
    for (let vertex = 0, previous = robot.count - 1; vertex < robot.count; previous = vertex++) {
      if (after[vertex] && !after[previous] && robot.convex[vertex] && exposed.edges[wall]) {
        addUnlessOutside(plane, features.wallLine(wall, vertex), lines);
      }
      if (before[vertex] && !after[vertex] && exposed.vertices[wall]) {
        addUnlessOutside(plane, features.robotLine(wall, vertex), lines);
      }
    }
  }
  if (confine === "reference") {
    for (let side = 0; side < 4; side++) lines.push(features.wallLine(frame + side, features.origin));
  }
  return lines;
}

function compareHeadings(plane: Plane, wall: number, headsLeft: Int8Array): void {
  const wallLine = plane.features.wallLine(wall, 0);
  for (let edge = 0; edge < headsLeft.length; edge++) {
    const robotLine = plane.features.robotLine(wall, edge), turn = plane.turn(wallLine, robotLine);
    headsLeft[edge] = turn > 0 || (turn === 0 && plane.agree(wallLine, robotLine)) ? 1 : 0;
  }
}

/** Leaves out a contact that is surely beyond one side of the frame. */
function addUnlessOutside(plane: Plane, line: number, lines: number[]): void {
  const { confine, bounds: { min, max } } = plane.stage.workspace;
  if (confine === "reference") {
    const start = plane.features.startOf(line), end = plane.features.endOf(line);
    const x0 = plane.cornerX(start), y0 = plane.cornerY(start), x1 = plane.cornerX(end), y1 = plane.cornerY(end);
    const error = plane.cornerError(x0, y0) + plane.cornerError(x1, y1);
    if (Math.max(x0, x1) + error < min[0] || Math.min(x0, x1) - error > max[0]) return;
    if (Math.max(y0, y1) + error < min[1] || Math.min(y0, y1) - error > max[1]) return;
  }
  lines.push(line);
}
