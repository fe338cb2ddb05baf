# yaml-language-server: $schema=../.mms-bench/scene.schema.json
# A plank goes round the corner of a corridor.
name: corner
bounds: { min: [0, 0], max: [10, 10] } # these are walls
robot: [[-2, -0.2], [2, -0.2], [2, 0.2], [-2, 0.2]] # its vertices, about the point that a pose places
obstacles:
  - outer: [[0, 2], [8, 2], [8, 10], [0, 10]]
queries:
  - start: [2.5, 1, 0] # x, y and the angle in radians
    goal: [9, 7.5, 1.57]
