// The same problem, seen another way. A planner should not care.

/** Turns a scene about the origin, scales it and moves it. Turned bounds become an obstacle, within larger ones. */
export function copyOf(scene, { turn = 0, scale = 1, shift = [0, 0] }) {
  const cos = Math.cos(turn), sin = Math.sin(turn), { min, max } = scene.bounds;
  const moved = ([x, y]) => [scale * (cos * x - sin * y) + shift[0], scale * (sin * x + cos * y) + shift[1]];
  const movedPose = (pose) => [...moved(pose), pose[2] + turn];
  const box = (by) => [
    [min[0] - by, min[1] - by],
    [max[0] + by, min[1] - by],
    [max[0] + by, max[1] + by],
    [min[0] - by, max[1] + by],
  ];
  const frame = turn === 0 || scene.confine === "reference" ? [] : [{ outer: box(max[0] - min[0]), holes: [box(0)] }];
  const corners = box(0).map(moved), extreme = (pick) => [0, 1].map((axis) => pick(...corners.map((p) => p[axis])));
  return {
    ...scene,
    bounds: { min: extreme(Math.min), max: extreme(Math.max) },
    robot: scene.robot.map(([x, y]) => [scale * x, scale * y]),
    obstacles: [...scene.obstacles, ...frame].map(({ outer, holes }) => ({
      outer: outer.map(moved),
      holes: holes.map((hole) => hole.map(moved)),
    })),
    queries: scene.queries.map(({ start, goal }) => ({ start: movedPose(start), goal: movedPose(goal) })),
  };
}

/** The same robot and queries, with the origin of the robot's frame elsewhere. Only for `confine: body`. */
export function withOriginAt(scene, [x, y]) {
  const at = ([px, py, theta]) => [
    px + Math.cos(theta) * x - Math.sin(theta) * y,
    py + Math.sin(theta) * x + Math.cos(theta) * y,
    theta,
  ];
  return {
    ...scene,
    robot: scene.robot.map((point) => [point[0] - x, point[1] - y]),
    queries: scene.queries.map(({ start, goal }) => ({ start: at(start), goal: at(goal) })),
  };
}

/** A scene turned, made small, made large and moved far away, under names that say so. */
export function copiesOf(scene) {
  const { min, max } = scene.bounds, far = 1e5 * (max[0] - min[0]);
  const changes = {
    turned: { turn: 0.7 },
    small: { scale: 1e-3, turn: -2.1 },
    large: { scale: 1234.5 },
    far: { shift: [far, -far / 3] },
  };
  return Object.entries(changes).map(([name, change]) => ({ ...copyOf(scene, change), name: `${scene.name}-${name}` }));
}
