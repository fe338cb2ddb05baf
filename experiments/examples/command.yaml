# A planner in Python, started for each run and started once, beside a built-in one.
#   deno task bench experiments/examples/command.yaml --allow-commands
name: command-example
scenes: [room.json]
planners:
  - label: python
    command: [python3, rrt.py]
    params: { goal_bias: 0.1 }
  - label: python-persistent
    command: [python3, rrt.py]
    persistent: true
    params: { goal_bias: 0.1 }
  - planner: rrt-connect
seeds: 20
time_limit: 2
