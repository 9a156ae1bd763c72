executor: slurm
jobs: 100
latency-wait: 60

# The most cores that one group of jobs asks for.
cores: 4

default-resources:
  mem_mb: 1000
  runtime: 15

set-resources:
  identify_parameters: {runtime: 120}
  draw_parameters: {runtime: 240}
  solve_draws: {runtime: 60}
  scan_settings: {runtime: 60}

# These jobs take a second or so each, far less than a place in the queue is worth.
groups:
  solve_control: optima
  run_uncontrolled: runs
  solve_draws: draws
group-components:
  optima: 40
  runs: 20
  draws: 4
