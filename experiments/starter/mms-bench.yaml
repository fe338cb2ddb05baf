# yaml-language-server: $schema=.mms-bench/spec.schema.json
# `mms-bench bench` runs this spec, and writes reports/first.html.
name: first
scenes: [scenes/corner.yaml] # relative to this file; a pattern such as scenes/*.yaml takes many
planners: # `mms-bench plan --help` lists them all, with their parameters
  - planner: mms-guided
  - planner: prm
    params: { sampler: bridge } # a list of values would be swept
  - planner: rrt-connect
seeds: 20
time_limit: 1 # seconds for one run
warm_up: 0.3 # seconds before anything is timed; remove this for figures that you will quote
