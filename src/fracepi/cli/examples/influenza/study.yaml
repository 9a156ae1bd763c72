# A study file: one model, and what to do with it. Only `model` is required, and each
# other section adds a stage. Any number may be written as 1e-9, or as an expression such as 1/7.
#
#   fracepi check study.yaml           validates it, and prints the equations and R0
#   fracepi run study.yaml --out out   writes out/figures/ and out/results/report/index.html
format: 1
title: Influenza in a boarding school
time_unit: day

model:
  order: 1                    # of the Caputo derivative, in (0, 1]; 1 is the ordinary derivative
  states:                     # initial values. The short form is `S: 762`.
    S: {value: 762, label: Susceptible, unit: boys}
    I: {value: 1, label: Infectious, unit: boys}
    R: {value: 0, label: Recovered, unit: boys}
  parameters:
    beta: {value: 1.66, label: Transmission rate, unit: per day}
    gamma: {value: 1 / 2.2, label: Recovery rate, unit: per day}
    C1: {value: 500, label: Cost of distancing, source: assumed, note: Invented for this example.}
    C2: {value: 300, label: Cost of isolation, source: assumed, note: Invented for this example.}
  raise_to_order: [beta, gamma]   # these rates enter as value^order, which keeps their units right
  controls:                   # a control is zero unless a strategy uses it
    u1: {bounds: [0, 0.8], label: Distancing}
    u2: {bounds: [0, 0.5], label: Isolation, unit: per day}
  define:                     # names for expressions
    N: S + I + R
  flows:                      # without `from` a flow is a birth, and without `to` a death
    - {from: S, to: I, rate: (1 - u1) * beta * S * I / N, infection: true}
    - {from: I, to: R, rate: (gamma + u2) * I}
  infected: [I]               # with the flows marked `infection`, this gives R0

# cases.csv holds the number of boys in bed on each day of the influenza outbreak at an English
# boarding school of 763 boys in 1978. Any CSV, TSV or xlsx file will do in its place.
fit:
  data: {file: cases.csv, time: day, value: in_bed}
  start: 0                    # the time, in the data, of the initial values above
  observe:
    in_bed: I                 # for counts of new cases: {incidence: beta * S * I / N}
  estimate:                   # bounds. The search starts from the values above.
    beta: [0.1, 5]
    gamma: [0.05, 2]
# Later stages use the values above. To use the estimates, run with `--config parameters=refitted`.

simulate:                     # without control
  horizon: 14
  orders: [0.9, 1]

control:
  horizon: 14
  cost: I + C1 / 2 * u1^2 + C2 / 2 * u2^2   # its integral, J, is minimised
  strategies:                 # each is a set of controls
    distancing: [u1]
    isolation: [u2]
    both: [u1, u2]
  # orders: [0.9, 1]          # by default the model's order

economics:
  burden: I                   # a strategy averts the fall in its integral: here, days in bed

# Remove the # from a line to add a slower analysis.
# identifiability: {}         # do the data determine the estimates?
# uncertainty: {}             # does the best strategy change with them?
# budgets: {strategy: both}   # the best use of a limited budget
