# The paper's Table 3: MMS against PRM, with a bridge-sampling PRM beside the paper's uniform one. All three have
# fixed budgets and are tuned by one criterion, for each scene.
name: versus-prm
scenes: [../scenes/tunnel.json, ../scenes/snake.json, ../scenes/flower.json]
planners:
  - planner: mms
    params:
      layers: [20, 40]
      segments: [128, 256, 512, 1024, 2048, 4096]
  - planner: prm
    params:
      neighbors: 10 # 20 was slower wherever a budget qualified
      samples: [16000, 32000, 64000, 128000, 256000]
  - planner: prm
    label: prm-bridge
    params:
      sampler: bridge
      neighbors: [10, 20]
      samples: [1000, 2000, 4000, 8000, 16000]
tune: { seeds: 20 }
seeds: 20
time_limit: 10
