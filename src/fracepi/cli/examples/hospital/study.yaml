# Keeping hospital beds under capacity, with decisions made once a week. All numbers are invented.
#
#   fracepi run study.yaml --out out
#
# The weekly plan is the table `schedule` in the report, and each limit's price is in the table `constraints`.
format: 1
title: Hospital capacity with weekly decisions
time_unit: day

model:
  states:
    S: {value: 99700, label: Susceptible, unit: people}
    I: {value: 300, label: Infectious, unit: people}
    H: {value: 0, label: In hospital, unit: people}
    R: {value: 0, label: Immune, unit: people}
  parameters:
    N: {value: 100000, label: Population, unit: people}
    beta: {value: 0.4, label: Transmission rate, unit: per day}
    gamma: {value: 1 / 5, label: Recovery rate, unit: per day}
    p: {value: 0.02, label: Share of cases admitted}
    delta: {value: 1 / 8, label: Discharge rate, unit: per day}
    beds: {value: 120, label: Hospital beds, unit: people}
    doses: {value: 400, label: Vaccine supply, unit: people per day}
  controls:
    u: {bounds: [0, 0.6], label: Distancing}
    v: {bounds: [0, 0.02], label: Vaccination, unit: per day}
  flows:
    - {from: S, to: I, rate: (1 - u) * beta * S * I / N, infection: true}
    - {from: S, to: R, rate: v * S}
    - {from: I, to: H, rate: p * gamma * I}
    - {from: I, to: R, rate: (1 - p) * gamma * I}
    - {from: H, to: R, rate: delta * H}
  infected: [I]

control:
  horizon: 112                    # sixteen weeks
  cost: 3 * H + 4000 * u^2 + 1e6 * v^2
  hold: 7                         # each control keeps one level for a week
  constraints:                    # these hold at all times
    - H <= beds
    - v * S <= doses
  terminal_constraints: [I <= 1500]   # do not end in the middle of a wave
  strategies:
    current: {fixed: {u: 0.15}, label: Current practice}   # not optimised
    distancing: {controls: [u], label: Distancing}
    both: {controls: [u, v], label: Distancing and vaccination}

economics:
  burden: H                       # a strategy averts days in hospital
