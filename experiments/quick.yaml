# What `bench` runs when it is given no spec.
name: quick
scenes: [scenes/door.json, scenes/flower.json]
planners:
  - planner: prm
    label: prm-bridge
    params: { sampler: bridge }
  - planner: rrt-connect
seeds: 20
time_limit: 0.2
