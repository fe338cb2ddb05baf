# main.ts writes the scenes.
scenes: scenes/*.json
planners: [mms-guided, rrt-connect]
seeds: 5
warm_up: 0.1
