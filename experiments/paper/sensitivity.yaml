# The paper's Table 1: preprocessing time and success for each number of layers and of segments.
name: sensitivity
scenes: [../scenes/flower.json, ../scenes/snake.json, ../scenes/tunnel.json]
planners:
  - planner: mms
    params:
      layers: [10, 20, 40, 80]
      segments: [64, 128, 256, 512, 1024, 2048]
seeds: 20
time_limit: 10
