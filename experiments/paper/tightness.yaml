# The paper's tightness plot: the robot grows until the Flower's passages are nearly shut.
# Roadmaps grow until they answer the query, so t80 takes the place of a budget tuned for each size.
name: tightness
scenes: [../scenes/flower.json]
planners:
  - planner: mms
  - planner: mms-guided
  - planner: prm
  - planner: prm
    label: prm-bridge
    params: { sampler: bridge }
robot_scale: [0.9, 0.95, 0.98, 1, 1.01, 1.02]
seeds: 20
time_limit: 2
