format: 1
title: Fractional dengue by sex in West Java
citation: >-
  Herdicho, Fatmawati, Alfiniyah and Chukwu. Hybrid Euler method and Pontryagin Principle in Fractional
  Dengue Model with Sex Classification and Optimal Controls. doi:10.19139/soic-2310-5070-2393
time_unit: year
label: Initial state of the control runs

model:
  order: {value: 0.9718, rounded: true}
  states:
    S_v: {value: 5e7, label: Susceptible mosquitoes, unit: mosquitoes}
    I_v: {value: 1000, label: Infectious mosquitoes, unit: mosquitoes}
    S_m: {value: 21788900, label: Susceptible males, unit: people}
    S_f: {value: 20641524, label: Susceptible females, unit: people}
    I_m: {value: 10320, label: Infectious males, unit: people}
    I_f: {value: 8819, label: Infectious females, unit: people}
    R_m: {value: 0, label: Recovered males, unit: people}
    R_f: {value: 0, label: Recovered females, unit: people}
  parameters:
    Lambda_v: {value: 1e9, label: Mosquito recruitment, unit: mosquitoes per year}
    Lambda_m: {value: 328323, rounded: true, label: Male recruitment, unit: people per year}
    Lambda_f: {value: 301673, rounded: true, label: Female recruitment, unit: people per year}
    beta_v: {value: 0.9997, rounded: true, label: Transmission to mosquitoes, unit: per year}
    beta_h: {value: 1, label: Transmission to people, unit: per year}
    gamma: {value: 0.9826, rounded: true, label: Relative susceptibility of females}
    mu_v: {value: 14.6, label: Mosquito death rate, unit: per year}
    mu_m: {value: 0.0141, rounded: true, label: Male death rate, unit: per year}
    mu_f: {value: 0.0134, rounded: true, label: Female death rate, unit: per year}
    tau_m: {value: 0.0068, rounded: true, label: Male dengue death rate, unit: per year}
    tau_f: {value: 0.0087, rounded: true, label: Female dengue death rate, unit: per year}
    theta_m: {value: 0.0165, rounded: true, label: Male recovery rate, unit: per year}
    theta_f: {value: 0.0010, rounded: true, label: Female recovery rate, unit: per year}
    theta:
      value: 0.7
      label: Mosquito death rate under full fumigation
      unit: per year
      source: recovered
      note: Omitted. The same authors' integer-order paper uses 0.7, which fits Table 5 with the weights below.
    A1: &unit_weight
      value: 1
      label: Weight of infectious mosquitoes
      source: recovered
      note: Omitted. Inferred from six cells of Table 5, which other weights fit as well.
    A2: {<<: *unit_weight, label: Weight of infectious males}
    A3: {<<: *unit_weight, label: Weight of infectious females}
    A4: {<<: *unit_weight, value: 80, label: Weight of fumigation}
    A5: {<<: *unit_weight, value: 80, label: Weight of prevention}
  raise_to_order:
    [Lambda_v, Lambda_m, Lambda_f, beta_v, beta_h, mu_v, mu_m, mu_f, tau_m, tau_f, theta_m, theta_f, theta]
  controls:
    u1: {bounds: [0, 1], label: Fumigation}
    u2: {bounds: [0, 1], label: Prevention}
  define:
    N_h: S_m + S_f + I_m + I_f + R_m + R_f
    kappa_v: beta_v * (I_m + I_f) / N_h
    kappa_h: beta_h * I_v / N_h
  flows:
    - {to: S_v, rate: Lambda_v}
    - {to: S_m, rate: Lambda_m}
    - {to: S_f, rate: Lambda_f}
    - {from: S_v, to: I_v, rate: kappa_v * S_v, infection: true}
    - {from: S_m, to: I_m, rate: (1 - u2) * kappa_h * S_m, infection: true}
    - {from: S_f, to: I_f, rate: (1 - u2) * gamma * kappa_h * S_f, infection: true}
    - {from: I_m, to: R_m, rate: theta_m * I_m}
    - {from: I_f, to: R_f, rate: theta_f * I_f}
    - {from: S_v, rate: (mu_v + theta * u1) * S_v}
    - {from: I_v, rate: (mu_v + theta * u1) * I_v}
    - {from: S_m, rate: mu_m * S_m}
    - {from: S_f, rate: mu_f * S_f}
    - {from: I_m, rate: (mu_m + tau_m) * I_m}
    - {from: I_f, rate: (mu_f + tau_f) * I_f}
    - {from: R_m, rate: mu_m * R_m}
    - {from: R_f, rate: mu_f * R_f}
  infected: [I_v, I_m, I_f]

variants:
  fit_start:
    label: Initial state of the fit
    model:
      states:
        I_v:
          value: 500
          source: recovered
          note: The fit's initial state is omitted. 500, as in the integer-order paper, yields the printed errors.
  other_weights:
    label: Weights of the integer-order paper
    model: {parameters: {A4: 20000, A5: 100000}}
    control: {strategies: [prevention, combined]}
  as_run:
    note: >-
      Tables 5 and 6 are matched by a textbook sweep on 1,000 steps in which N_h multiplies the two recovered classes,
      θ is not raised to α, and the Euler weights are shifted by one step. A4 and A5 are tuned to the six costs of
      strategies 2 and 3, which therefore confirm nothing.
    model:
      define: {N_h: S_m + S_f + I_m + I_f + R_m * R_f}
      raise_to_order: [Lambda_v, Lambda_m, Lambda_f, beta_v, beta_h, mu_v, mu_m, mu_f, tau_m, tau_f, theta_m, theta_f]
      parameters:
        A4: {value: 70, source: recovered, note: Tuned to Table 5.}
        A5: {value: 100, source: recovered, note: Tuned to Table 5.}
    as_run:
      steps: 1000
      weights: h^order / gamma(order + 1) * ((k + 1)^order - k^order)
      sweep: {relaxation: 0.5, tolerance: 0.001}
      # As printed, and so derived for an N_h that adds the recovered. The other six are unaffected by the product.
      adjoints:
        R_m: >-
          ((lambda_2 - lambda_1) * kappa_v * S_v + (lambda_5 - lambda_3) * (1 - u2) * kappa_h * S_m
          + (lambda_6 - lambda_4) * (1 - u2) * gamma * kappa_h * S_f) / N_h + lambda_7 * mu_m
        R_f: >-
          ((lambda_2 - lambda_1) * kappa_v * S_v + (lambda_5 - lambda_3) * (1 - u2) * kappa_h * S_m
          + (lambda_6 - lambda_4) * (1 - u2) * gamma * kappa_h * S_f) / N_h + lambda_8 * mu_f
      departures:
        product: {label: a total population with R_m × R_f in place of R_m + R_f, undo: [define.N_h]}
        fumigation_rate: {label: a fumigation rate that is not raised to α, undo: [raise_to_order]}
        shifted_weights: {label: Euler weights shifted by one step, undo: [weights]}
        early_stop: {label: "a sweep that stops at a change of 0.1%", undo: [sweep]}
        printed_adjoints: {label: adjoints that do not follow the product in N_h, undo: [adjoints]}
        cost_weights: {label: cost weights of 70 and 100 in place of 80, undo: [parameters.A4, parameters.A5]}

solver: {method: euler, step: 0.025}

settings:
  step:
    source: assumed
    note: The Euler step is omitted; 0.025 years is used.
    affects: [fit, simulate, control]
    variants: [base, fit_start, other_weights]
  gamma_values:
    source: assumed
    note: The values of γ are omitted; 0.25, 0.5, 0.75 and 1 are used.
    affects: [simulate]
  optimiser:
    source: assumed
    note: The optimiser and its stopping rule are omitted; trust-region least squares is run to convergence.
    affects: [fit]
  death_years:
    source: assumed
    note: Case fatality is taken over 2014–2020, since deaths by sex were not found for 2021–2023.
    affects: [derive]

data:
  tables:
    west_java_cases: {file: ../../data/raw/west-java-cases-by-sex.csv, time: year, value: cases, by: sex}
    west_java_deaths: {file: ../../data/raw/west-java-deaths-by-sex.csv, time: year, value: deaths, by: sex}
    west_java_population: {file: ../../data/raw/west-java-population-by-sex.csv, time: year, value: population, by: sex}
    west_java_life: {file: ../../data/raw/west-java-life-expectancy-by-sex.csv, time: year, value: years, by: sex}
  derive:
    life_male: {columns: {life: [west_java_life, male]}, mean: life}
    life_female: {columns: {life: [west_java_life, female]}, mean: life}
    death_rate_male: {columns: {life: [west_java_life, male]}, mean: 1, per: life, parameter: mu_m}
    death_rate_female: {columns: {life: [west_java_life, female]}, mean: 1, per: life, parameter: mu_f}
    recruitment_male:
      columns: {people: [west_java_population, male], life: [west_java_life, male]}
      mean: people / life
      parameter: Lambda_m
    recruitment_female:
      columns: {people: [west_java_population, female], life: [west_java_life, female]}
      mean: people / life
      parameter: Lambda_f
    fatality_male:
      columns: {deaths: [west_java_deaths, male], cases: [west_java_cases, male]}
      mean: deaths
      per: cases
      parameter: tau_m
    fatality_female:
      columns: {deaths: [west_java_deaths, female], cases: [west_java_cases, female]}
      mean: deaths
      per: cases
      parameter: tau_f

fit:
  variant: fit_start
  compare: [base]
  table: west_java_cases
  observe:
    male: {running_sum: I_m}
    female: {running_sum: I_f}
  estimate:
    order: {bounds: [1e-3, 1], start: 0.9}
    Lambda_v: {bounds: [1e8, 1e10], start: 1e9}
    beta_v: {bounds: [1e-3, 1], start: 0.5}
    beta_h: {bounds: [1e-3, 1], start: 0.5}
    gamma: {bounds: [1e-3, 1], start: 0.5}
    theta_m: {bounds: [1e-3, 1], start: 0.5}
    theta_f: {bounds: [1e-3, 1], start: 0.5}

reproduction:
  variants: [base]
  bifurcation: {parameter: beta_h, range: [0.01, 1.5]}
  formulas:
    define:
      m1: theta_m + tau_m + mu_m
      m2: theta_f + tau_f + mu_f
    r0: >-
      sqrt(beta_h * beta_v * Lambda_v * mu_m * mu_f * (Lambda_m * m2 * mu_f + gamma * Lambda_f * m1 * mu_m)
      / (m1 * m2 * mu_v^2 * (Lambda_m * mu_f + Lambda_f * mu_m)^2))

simulate:
  variants: [base]
  horizon: 50
  orders: [0.95, 0.9718, 1]
  scenarios:
    gamma_25: {label: γ = 0.25, set: {gamma: 0.25}}
    gamma_50: {label: γ = 0.5, set: {gamma: 0.5}}
    gamma_75: {label: γ = 0.75, set: {gamma: 0.75}}
    gamma_100: {label: γ = 1, set: {gamma: 1}}

control:
  variants: [base, other_weights, as_run]
  horizon: 50
  cost: A1 * I_v + A2 * I_m + A3 * I_f + A4 / 2 * u1^2 + A5 / 2 * u2^2
  strategies:
    fumigation: {controls: [u1], label: "1: fumigation"}
    prevention: {controls: [u2], label: "2: prevention"}
    combined: {controls: [u1, u2], label: "3: both"}
  orders: [0.95, 0.9718, 1]
  # A bounded search over the omitted settings that bear on strategy 1. The variant as_run explains its costs.
  scan:
    strategies: [fumigation]
    ranges: {theta: [0.1, 5], A1: [0.01, 2], A4: [1, 1e5]}
    logarithmic: [theta, A1, A4]
    draws: 120

economics:
  variants: [base, as_run]
  burden: I_m + I_f
  incidence: (1 - u2) * kappa_h * (S_m + gamma * S_f)

identifiability:
  incidence: {male: kappa_h * S_m, female: gamma * kappa_h * S_f}
uncertainty: {}

figures:
  1: flow_diagram
  2: fit
  3:
    kind: uncontrolled
    compare: scenario
    states: [I_v, I_m, I_f]
    caption: Infectious mosquitoes and people without control, for four values of the female susceptibility γ.
  4: {kind: controlled, states: [I_v, I_m, I_f], orders: [0.95], variants: &both [base, as_run]}
  5: {kind: controlled, states: [I_v, I_m, I_f], orders: [0.9718], variants: *both}
  6: {kind: controlled, states: [I_v, I_m, I_f], orders: [1], variants: *both}
  7: {kind: controls, orders: [0.95], variants: *both}
  8: {kind: controls, orders: [0.9718], variants: *both}
  9: {kind: controls, orders: [1], variants: *both}
tables:
  1: states
  2: parameters
  3: estimates
  4: sensitivity
  5: {kind: objective, variants: *both}
  6: {kind: icer, variants: *both}
