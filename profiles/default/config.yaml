# Snakemake reads this beside the Snakefile on every run.

# After a kill, the next run redoes what was cut short. Snakemake's own lock would outlive the killed
# run, so the workflow takes one that the operating system releases.
rerun-incomplete: true
nolock: true

# Every job takes one core, so the default's integer program would only add a process for each.
scheduler: greedy

# One job's failure does not stop the work that is independent of it.
keep-going: true

# Each result has a receipt that records its code, data and settings, and a job whose receipt does not hold is
# given a newer input. Snakemake's other triggers rest on its hidden folder, and would only add needless runs.
rerun-triggers: [mtime]
