format: 1
title: One outbreak under three fractional derivatives
time_unit: week
label: Caputo

model:
  order: 0.8
  states:
    S: {value: N - I, label: Susceptible, unit: people}
    I: {value: 400, label: Infectious, unit: people}
    R: {value: 0, label: Immune, unit: people}
  parameters:
    N: {value: 5000, label: Population, unit: people, source: assumed}
    beta: {value: 1.6, label: Transmission rate, source: assumed}
    gamma: {value: 0.5, label: Recovery rate, source: assumed}
    omega: {value: 0.05, label: Loss of immunity, source: assumed}
    tau: {value: 1, label: Latent period, unit: weeks, source: assumed}
  controls:
    u: {bounds: [0, 0.6], label: Isolation, unit: per week}
  flows:
    - {from: S, to: I, rate: beta * S * I / N, infection: true, name: infection}
    - {from: I, to: R, rate: (gamma + u) * I}
    - {from: R, to: S, rate: omega * R}
  infected: [I]

variants:
  fabrizio:
    label: Caputo–Fabrizio
    model: {operator: caputo-fabrizio}
  baleanu:
    label: Atangana–Baleanu
    model: {operator: atangana-baleanu}
  latent:
    label: Caputo with a delay
    model:
      history: {I: 0}  # nobody was infectious before time 0
      flows:
        - {from: S, to: I, rate: "beta * S * lag(I, tau) / N", infection: true, name: infection}

simulate: {horizon: 12}

control:
  horizon: 12
  cost: I + 3000 * u^2
