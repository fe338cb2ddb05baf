# A planner in TypeScript beside a built-in one.
#   deno task bench experiments/examples/module.yaml --allow-commands
name: module-example
scenes: [room.json]
planners:
  - label: via-points
    module: ./via_points.ts
    params: { points: [2, 3] }
  - planner: rrt-connect
seeds: 20
time_limit: 1
