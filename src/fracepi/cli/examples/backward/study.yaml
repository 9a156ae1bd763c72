# An infection that leaves no immunity, and a vaccine that protects only in part. The values are made up.
title: A leaky vaccine, for which R0 below 1 is not enough
time_unit: year

model:
  states:
    S: {value: 3000, label: Susceptible, unit: people}
    V: {value: 2000, label: Vaccinated, unit: people}
    I: {value: 5000, label: Infectious, unit: people}
  parameters:
    N: {value: 10000, label: Population, unit: people}
    beta: {value: 18, label: Transmission, unit: per year}
    gamma: {value: 6, label: Recovery, unit: per year}
    mu: {value: 0.02, label: Births and deaths, unit: per year}
    phi: {value: 1, label: Vaccination, unit: per year}
    sigma: {value: 0.2, label: Risk that remains after vaccination}
  infected: [I]
  flows:
    - {to: S, rate: mu * N}
    - {from: S, to: V, rate: phi * S}
    - {from: S, to: I, rate: beta * S * I / N, infection: true}
    - {from: V, to: I, rate: sigma * beta * V * I / N, infection: true}
    - {from: I, to: S, rate: gamma * I}
    - {from: S, rate: mu * S}
    - {from: V, rate: mu * V}
    - {from: I, rate: mu * I}

reproduction:
  bifurcation: {parameter: beta, range: [5, 40]}

simulate:
  horizon: 10
