executor: slurm
jobs: 100
latency-wait: 60

default-resources:
  mem_mb: 1000
  runtime: 15

set-resources:
  identify_parameters: {runtime: 120}
  draw_parameters: {runtime: 240}
  solve_draws: {runtime: 60}
  solve_control: {runtime: 60}
  scan_settings: {runtime: 60}
