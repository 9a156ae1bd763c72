# Influenza in an English boarding school, 1978.
title: School <b>influenza</b> & {{ 7 * 7 }}
time_unit: day
model:
  states: {S: 762, I: 1, R: 0}
  parameters: {beta: {value: 1.66, rounded: true}, gamma: 0.44, C: 500}
  controls: {u: [0, 1], v: [0, 0.5]}
  flows:
    - {from: S, to: I, rate: (1 - u) * beta * S * I / 763, infection: true}
    - {from: I, to: R, rate: (gamma + v) * I}
  infected: [I]
fit:
  data: {file: cases.csv, time: day, value: in_bed}
  start: 0
  observe: {in_bed: I}
  estimate: {beta: [0.1, 5], gamma: [0.05, 2]}
control:
  horizon: 14
  cost: I + C / 2 * (u^2 + v^2)
  strategies: {distancing: [u], both: [u, v]}
economics: {burden: I}
uncertainty: {}
figures:
  1: {kind: fit, caption: "A caption with *stars*, <i>tags</i> and {{ 6 * 7 }}."}
  2: controls
