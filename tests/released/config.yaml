format: 1

# Names of folders under studies/, or paths of study files.
studies: [dengue-sex, dengue-sex-fractional, dengue-logistic, dengue-vertical, leishmaniasis]

# The folder that gets results/ and figures/.
output: .
formats: [png, pdf]
seed: 2025

# `refitted` carries the fit's estimates through every later stage.
parameters: stated

# Other values by study, such as {dengue-sex: {C2: 5e4}}.
overrides: {}

# Other files by table name; see docs/workflow.md.
data: {}

robustness:
  enabled: true
  starts: 8
  draws: 100
  batch: 50
