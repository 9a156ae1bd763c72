# Snakemake reads this beside the Snakefile on every run.

# After a kill, the next run redoes what was cut short. Snakemake's own lock would outlive the killed
# run, so the workflow takes one that the operating system releases.
rerun-incomplete: true
nolock: true

# Every job takes one core, so the default's integer program would only add a process for each.
scheduler: greedy
