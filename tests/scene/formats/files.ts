// Files of other programs, made to order.

/** The faces of a box between two corners, as rings of [x, y, z]. */
export function cuboid([x0, y0, z0], [x1, y1, z1]) {
  return prism([[x0, y0], [x1, y0], [x1, y1], [x0, y1]], z0, z1);
}

/** The bottom, the top and then the sides of a prism over a ring. */
export function prism(ring, low, high) {
  const sides = ring.map((to, i) => [[...ring.at(i - 1), low], [...to, low], [...to, high], [...ring.at(i - 1), high]]);
  return [ring.map((point) => [...point, low]).reverse(), ring.map((point) => [...point, high]), ...sides];
}

/** A <geometry> with the id "g". Without `primitives` it lists the faces in a <polylist>. */
export function geometry(faces, primitives) {
  const corners = faces.flat();
  return `<geometry id="g"><mesh>
    <source id="s"><float_array id="a" count="${3 * corners.length}">${corners.flat().join(" ")}</float_array>
      <technique_common><accessor source="#a" count="${corners.length}" stride="3">
        <param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/>
      </accessor></technique_common></source>
    <vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
    ${
    primitives ?? `<polylist count="${faces.length}">${VERTEX}
      <vcount>${faces.map((face) => face.length).join(" ")}</vcount><p>${[...corners.keys()].join(" ")}</p></polylist>`
  }
  </mesh></geometry>`;
}

export const VERTEX = '<input offset="0" semantic="VERTEX" source="#v"/>', INSTANCE = '<instance_geometry url="#g"/>';

/** A COLLADA file. `nodes` is what its one top node holds. */
export function collada(faces, { asset = "", nodes = INSTANCE, library = "", primitives = undefined } = {}) {
  return `<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
  <asset>${asset}</asset>
  <library_geometries>${geometry(faces, primitives)}</library_geometries>
  <library_nodes>${library}</library_nodes>
  <library_visual_scenes><visual_scene id="scene"><node id="top">${nodes}</node></visual_scene></library_visual_scenes>
  <scene><instance_visual_scene url="#scene"/></scene>
</COLLADA>
`;
}

/** A .cfg file. A setting that is undefined is left out. */
export function config(settings = {}) {
  const all = {
    robot: "robot.dae",
    world: "world.dae",
    ...{ "start.x": 2, "start.y": 2, "start.theta": 0, "goal.x": 8, "goal.y": 8, "goal.theta": 1.5 },
    ...{ "volume.min.x": 0, "volume.min.y": 0, "volume.max.x": 10, "volume.max.y": 10 },
    ...settings,
  };
  const lines = Object.entries(all).flatMap(([key, value]) => value === undefined ? [] : [`${key} = ${value}`]);
  return ["[problem]", ...lines, "", "[benchmark]", "time_limit=20.0", "", "[planner]", "rrt=", "rrt=", ""].join("\n");
}

/** The files of a problem: a robot of 2 × 1 × 1 that is drawn off the origin, and a wall. */
export function problem(files = {}) {
  return {
    "p.cfg": config(),
    "robot.dae": collada(cuboid([20, 30, 0], [22, 31, 1])),
    "world.dae": collada(cuboid([4, 0, 0], [5, 6, 1])),
    ...files,
  };
}

/** A robot of 4 × 2, and dots for its start and goal, in the corners of a page of 100 × 100. */
export const MARKS = `<rect id="robot" x="1" y="1" width="4" height="2"/>
<circle id="start" cx="4" cy="96" r="1"/>
<circle id="goal" cx="96" cy="4" r="1"/>`;

/** An SVG file. */
export function drawing(content, { marks = MARKS, page = 'width="100mm" height="100mm" viewBox="0 0 100 100"' } = {}) {
  return `<svg ${page} xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
  xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape">
${content}
${marks}
</svg>
`;
}

export const ROD = { __class__: "RobotRod", length: 2, start: [[1, 1], 0.5], end: [[7, 8], 3], data: {} };
export const WALL = { __class__: "ObstaclePolygon", poly: [[4, -1], [5, -1], [5, 6], [4, 6]], data: { color: "" } };

/** A DiscoPygal file. */
export function discoPygal(robots = [ROD], obstacles = [WALL]) {
  return JSON.stringify({ __class__: "Scene", obstacles, robots, metadata: { version: "1.0.6" } }, null, 1);
}
