format: 1
title: Fractional dengue with vertical transmission
citation: >-
  Vellappandi, Govindaraj, Kumar and Nisar (2024). An Optimal Control Problem for Dengue Fever Model Using
  Caputo Fractional Derivatives. doi:10.18576/pfda/100101
time_unit: day

model:
  states:
    E_s: {value: 0, label: Susceptible pre-adult mosquitoes, unit: mosquitoes}
    E_i: {value: 0, label: Infected pre-adult mosquitoes, unit: mosquitoes}
    M_s: {value: 341120, label: Susceptible adult mosquitoes, unit: mosquitoes}
    M_e: {value: 0, label: Incubating adult mosquitoes, unit: mosquitoes}
    M_i: {value: 0, label: Infectious adult mosquitoes, unit: mosquitoes}
    H_s:
      value: 341094
      label: Susceptible people
      unit: people
      source: derived
      note: N_h less the 26 infected. Our copy of the text labels this value M_s(0).
    H_i: {value: 26, label: Infectious people, unit: people}
    H_r: {value: 0, label: Recovered people, unit: people}
  parameters:
    e_v: {value: 6.218, label: Oviposition rate, unit: mosquitoes per day}
    p: {value: 0.028, label: Share of eggs infected vertically}
    eta: {value: 0.099, label: Maturation rate, unit: per day}
    b: {value: 0.33, label: Biting rate, unit: per day}
    N_h: {value: 341120, label: Human population, unit: people}
    delta: {value: 0.0331, label: Adult mosquito death rate, unit: per day}
    gamma: {value: 0.0607, label: Incubation rate in mosquitoes, unit: per day}
    R_hb: {value: 0.00002, label: Human birth rate, unit: per day}
    R_hd: {value: 0.000016, label: Human death rate, unit: per day}
    zeta: {value: 1 / 7, label: Recovery rate, unit: per day}
  raise_to_order: [e_v, eta, b, delta, gamma, R_hb, R_hd, zeta]
  controls:
    u1: {bounds: [0, 1], label: Larvicide, unit: per day}
    u2: {bounds: [0, 1], label: Fogging, unit: per day}
    u3: {bounds: [0, 1], label: Vaccination, unit: per day}
    u4: {bounds: [0, 1], label: Isolation, unit: per day}
  define:
    M: M_s + M_e + M_i
  flows:
    - {to: E_s, rate: e_v * (1 - p * M_i / M)}
    - {to: E_i, rate: e_v * p * M_i / M, infection: true}
    - {to: H_s, rate: R_hb * N_h}
    - {from: E_s, to: M_s, rate: eta * E_s}
    - {from: E_i, to: M_i, rate: eta * E_i}
    - {from: M_s, to: M_e, rate: b * H_i / N_h * M_s, infection: true}
    - {from: M_e, to: M_i, rate: gamma * M_e}
    # As in the Hamiltonian. In our copy of the text the model has H_i in place of H_s.
    - {from: H_s, to: H_i, rate: b * H_s / N_h * M_i, infection: true}
    - {from: H_i, to: H_r, rate: (zeta + u4) * H_i}
    - {from: H_s, to: H_r, rate: u3 * H_s}
    - {from: E_s, rate: u1 * E_s}
    - {from: E_i, rate: u1 * E_i}
    - {from: M_s, rate: (delta + u2) * M_s}
    - {from: M_e, rate: (delta + u2) * M_e}
    - {from: M_i, rate: (delta + u2) * M_i}
    - {from: H_s, rate: R_hd * H_s}
    - {from: H_i, rate: R_hd * H_i}
    - {from: H_r, rate: R_hd * H_r}
  infected: [E_i, M_e, M_i, H_i]

variants:
  fine_grid:
    label: Fine grid
    note: >-
      At order 1 the predictor's error does not decay with the mosquitoes. With a step of 0.05 days it
      exceeds their number by day 250, and M passes through zero.
    solver: {method: predictor-corrector, step: 0.001}

solver: {method: predictor-corrector, step: 0.05}

settings:
  horizon:
    source: assumed
    note: The horizon is omitted; 100 days is used with control and 300 without.
    affects: [simulate, control]
  step:
    source: assumed
    note: The step is omitted; 0.05 days is used with control and 0.001 without.
    affects: [simulate, control]

reproduction:
  variants: [base]
  bifurcation: {parameter: b, range: [0.1, 6]}

simulate: {variants: [fine_grid], horizon: 300, orders: [1, 0.9, 0.8, 0.7, 0.6]}

control:
  variants: [base]
  horizon: 100
  cost: (H_i^2 + u1^2 + u2^2 + u3^2 + u4^2) / 2
  strategies:
    A: {controls: [u1, u2, u4], label: "A: larvicide, fogging, isolation"}
    B: {controls: [u3, u4], label: "B: vaccination, isolation"}
    C: {controls: [u1, u2, u3, u4], label: "C: all four"}
  orders: [1, 0.8, 0.6]

economics: {burden: H_i, incidence: b * H_s / N_h * M_i}

ranges:
  horizons: {vary: {horizon: [20, 200]}, logarithmic: [horizon], draws: 5}
  # A run must be long enough to hold its peak before peaks can be compared.
  whole_outbreak: {run: simulate, variant: fine_grid, vary: {horizon: [100, 400]}, draws: 4}
  short_runs: {run: simulate, variant: fine_grid, vary: {horizon: [20, 80]}, draws: 7}

figures:
  1: {kind: uncontrolled, states: [E_s]}
  2: {kind: uncontrolled, states: [E_i]}
  3: {kind: uncontrolled, states: [M_s]}
  4: {kind: uncontrolled, states: [M_e]}
  5: {kind: uncontrolled, states: [M_i]}
  6: {kind: uncontrolled, states: [H_s]}
  7: {kind: uncontrolled, states: [H_i]}
  8: {kind: uncontrolled, states: [H_r]}
  9: {kind: controlled, states: [H_i], orders: [1], log: true}
  10: {kind: controlled, states: [H_i], orders: [1], strategies: [A, B], uncontrolled: false, log: true}
  11: {kind: controlled, states: [H_i], orders: [0.8], log: true}
  12: {kind: controlled, states: [H_i], orders: [0.6], log: true}
tables:
  1: parameters
