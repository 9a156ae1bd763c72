# An invented manuscript on vaccination, whose table came from a sweep that stopped too early on a coarse grid.
# claims.yaml has its printed numbers and its hand-derived formulas.
format: 1
title: Vaccination in an SIR model, as a manuscript ran it
time_unit: day

model:
  states:
    S: {value: 990, label: Susceptible people, unit: people}
    I: {value: 10, label: Infectious people, unit: people}
    R: {value: 0, label: Immune people, unit: people}
  parameters:
    beta: {value: 0.5, label: Transmission rate, unit: per day}
    gamma: {value: 0.2, label: Recovery rate, unit: per day}
    N: {value: 1000, label: Population, unit: people}
    C: {value: 5000, label: Weight of vaccination}
  controls:
    u: {bounds: [0, 0.5], label: Vaccination, unit: per day}
  flows:
    - {from: S, to: I, rate: beta * S * I / N, infection: true}
    - {from: I, to: R, rate: gamma * I}
    - {from: S, to: R, rate: u * S}
  infected: [I]

variants:
  as_run:
    as_run:
      steps: 60
      weights: h  # Euler's method
      sweep: {relaxation: 0.2, tolerance: 0.05}
      departures:
        euler: {label: "Euler's method with steps of a day", undo: [weights]}
        early_stop: {label: "a sweep that stops at a change of 5%", undo: [sweep]}

settings:
  horizon: {source: assumed, note: The runs behind the manuscript's figure have no stated length., affects: [simulate]}

simulate: {horizon: 60}

control:
  horizon: 60
  cost: I + C / 2 * u^2
  strategies: {vaccination: [u]}

ranges:
  horizons: {run: simulate, vary: {horizon: [30, 120]}, draws: 4}
