# The paper's Table 2: what the heuristic (Algorithm 2) and the filter (Algorithm 3) each save.
# Each variant gets the cheapest budget that meets the 80% criterion, and is measured with it on fresh seeds.
# The paper used its Flower. On ours a random segment takes so long that the Tunnel stands in.
name: ablation
scenes: [../scenes/tunnel.json]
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
      segments: [128, 256, 512, 1024, 2048]
  - planner: mms
    label: heuristic-filtered
    params:
      segment_generation: heuristic
      filter: true
      layers: 40
      segments: [128, 256, 512, 1024, 2048]
tune: { seeds: 20 }
seeds: 20
time_limit: 10
