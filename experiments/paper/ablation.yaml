# The paper's Table 2: what the heuristic (Algorithm 2) and the filter (Algorithm 3) each save.
# Each variant gets the cheapest budget that meets the 80% criterion, and is measured with it on fresh seeds.
name: ablation
scenes: [../scenes/flower.json]
planners:
  - planner: mms
    label: random
    params:
      segment_generation: random
      filter: false
      layers: 40
      segments: [128, 256, 512, 1024, 2048]
  - planner: mms
    label: random-filtered
    params:
      segment_generation: random
      filter: true
      layers: 40
      segments: [128, 256, 512, 1024, 2048]
  - planner: mms
    label: heuristic
    params:
      segment_generation: heuristic
      filter: false
      layers: 40
      segments: [16, 32, 64, 128, 256, 512]
  - planner: mms
    label: heuristic-filtered
    params:
      segment_generation: heuristic
      filter: true
      layers: 40
      segments: [16, 32, 64, 128, 256, 512]
tune: { seeds: 20 }
seeds: 20
time_limit: 10
