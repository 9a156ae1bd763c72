format: 1
title: Dengue by sex in West Java
citation: >-
  Herdicho, Fatmawati, Alfiniyah, Rois, Martini, Aldila and Nyabadza (2025). Optimal control of dengue
  hemorrhagic fever model by classifying sex in West Java Province, Indonesia. doi:10.1038/s41598-025-01742-4
time_unit: year
label: Equal prevention

model:
  states:
    S_v: {value: 5e7, label: Susceptible mosquitoes, unit: mosquitoes}
    I_v:
      value: 100
      label: Infectious mosquitoes
      unit: mosquitoes
      source: recovered
      note: The paper states 500, for its fit. Its costs and averted infections follow from 100.
    S_m: {value: 21788900, label: Susceptible males, unit: people}
    S_f: {value: 20641524, label: Susceptible females, unit: people}
    I_m: {value: 10320, label: Infectious males, unit: people}
    I_f: {value: 8819, label: Infectious females, unit: people}
    R_m: {value: 0, label: Recovered males, unit: people}
    R_f: {value: 0, label: Recovered females, unit: people}
  parameters:
    Lambda_v: {value: 9e8, label: Mosquito recruitment, unit: mosquitoes per year}
    Lambda_hm: {value: 328323, rounded: true, label: Male recruitment, unit: people per year}
    Lambda_hf: {value: 301673, rounded: true, label: Female recruitment, unit: people per year}
    beta_v: {value: 1.3819, rounded: true, label: Transmission to mosquitoes, unit: per year}
    beta_h: {value: 1.5471, rounded: true, label: Transmission to people, unit: per year}
    gamma: {value: 0.7784, rounded: true, label: Relative susceptibility of females}
    mu_v: {value: 14.6, label: Mosquito death rate, unit: per year}
    mu_hm: {value: 0.0141, rounded: true, label: Male death rate, unit: per year}
    mu_hf: {value: 0.0134, rounded: true, label: Female death rate, unit: per year}
    theta_m: {value: 0.1547, rounded: true, label: Male recovery rate, unit: per year}
    theta_f: {value: 0.0975, rounded: true, label: Female recovery rate, unit: per year}
    tau_m: {value: 0.0068, rounded: true, label: Male dengue death rate, unit: per year}
    tau_f: {value: 0.0087, rounded: true, label: Female dengue death rate, unit: per year}
    delta: {value: 0.7, label: Mosquito death rate under full fumigation, unit: per year}
    A1: {value: 1, label: Weight of infectious mosquitoes}
    A2: {value: 1, label: Weight of infectious males}
    A3: {value: 1, label: Weight of infectious females}
    C1: {value: 20000, label: Weight of fumigation}
    C2: {value: 100000, label: Weight of prevention}
  controls:
    u1: {bounds: [0, 1], label: Fumigation}
    u2: {bounds: [0, 1], label: Prevention}
  define:
    N_h: S_m + S_f + I_m + I_f + R_m + R_f
    kappa_v: beta_v * (I_m + I_f) / N_h
    kappa_h: beta_h * I_v / N_h
  flows:
    - {to: S_v, rate: Lambda_v}
    - {to: S_m, rate: Lambda_hm}
    - {to: S_f, rate: Lambda_hf}
    - {from: S_v, to: I_v, rate: kappa_v * S_v, infection: true}
    - {from: S_m, to: I_m, rate: (1 - u2) * kappa_h * S_m, infection: true, name: male infection}
    - {from: S_f, to: I_f, rate: (1 - u2) * gamma * kappa_h * S_f, infection: true}
    - {from: I_m, to: R_m, rate: theta_m * I_m}
    - {from: I_f, to: R_f, rate: theta_f * I_f}
    - {from: S_v, rate: (mu_v + delta * u1) * S_v}
    - {from: I_v, rate: (mu_v + delta * u1) * I_v}
    - {from: S_m, rate: mu_hm * S_m}
    - {from: S_f, rate: mu_hf * S_f}
    - {from: I_m, rate: (mu_hm + tau_m) * I_m}
    - {from: I_f, rate: (mu_hf + tau_f) * I_f}
    - {from: R_m, rate: mu_hm * R_m}
    - {from: R_f, rate: mu_hf * R_f}
  infected: [I_v, I_m, I_f]

variants:
  stated:
    label: Stated initial state
    model: {states: {I_v: 500}}
  zeta:
    label: Extra protection of males
    note: System (20). Averted infections are counted against the uncontrolled run without ζ.
    model: &zeta
      parameters:
        zeta:
          value: 0.8
          label: Relative exposure of protected males
          source: recovered
          note: The paper gives no value; 0.8 yields the averted infections that it prints beside Figure 7.
      flows:
        - {from: S_m, to: I_m, rate: zeta * (1 - u2) * kappa_h * S_m, infection: true, name: male infection}
    control: {strategies: [combined]}
    baseline: base
  no_deaths:
    label: No dengue deaths
    note: The special case of Theorems 4.2, 4.4 and 4.5.
    model: {parameters: {tau_m: 0, tau_f: 0}}
  longer:
    label: Horizon of 16 years
    note: Shows how sharply the printed costs single out 15 years.
    control: {horizon: 16}
  zeta_stated:
    label: Extra protection of males, stated initial state
    model: {<<: *zeta, states: {I_v: 500}}
    control: {strategies: [combined]}
    baseline: stated
  zeta_longer:
    label: Extra protection of males, 16 years
    model: *zeta
    control: {strategies: [combined], horizon: 16}
    baseline: base
  as_run:
    note: >-
      The printed tables are matched by the textbook sweep that the paper cites: RK4 on 1,000 steps, half of each
      update, and a stop once nothing changes by more than 0.1%.
    as_run:
      steps: 1000
      sweep: {relaxation: 0.5, tolerance: 0.001}
      departures:
        early_stop: {label: "a sweep that stops at a change of 0.1%", undo: [sweep]}
        grid: {label: "a grid of 1,000 steps", undo: [steps]}
  as_run_zeta:
    label: extra protection of males
    model: *zeta
    control: {strategies: [combined]}
    baseline: as_run
    as_run:
      of: zeta
      departures:
        early_stop: {label: "a sweep that stops at a change of 0.1%", undo: [sweep]}
        grid: {label: "a grid of 1,000 steps", undo: [steps]}

# The paper names no scheme or step, so its results are compared with converged ones.
solver: {tolerance: 1e-6}

settings:
  horizon:
    source: recovered
    note: The paper gives no horizon; 15 years yields its costs.
    affects: [simulate, control]
    variants: [base, stated, zeta, zeta_stated, as_run, as_run_zeta]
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
    death_rate_male: {columns: {life: [west_java_life, male]}, mean: 1, per: life, parameter: mu_hm}
    death_rate_female: {columns: {life: [west_java_life, female]}, mean: 1, per: life, parameter: mu_hf}
    recruitment_male:
      columns: {people: [west_java_population, male], life: [west_java_life, male]}
      mean: people / life
      parameter: Lambda_hm
    recruitment_female:
      columns: {people: [west_java_population, female], life: [west_java_life, female]}
      mean: people / life
      parameter: Lambda_hf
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
  variant: stated
  table: west_java_cases
  observe:
    male: {running_sum: I_m}
    female: {running_sum: I_f}
  estimate:
    Lambda_v: {bounds: [1e8, 1e10], start: 9e8}
    beta_v: {bounds: [1e-3, 2], start: 0.5}
    beta_h: {bounds: [1e-3, 2], start: 0.9}
    gamma: {bounds: [1e-3, 1], start: 0.5}
    theta_m: {bounds: [1e-3, 1], start: 0.3}
    theta_f: {bounds: [1e-3, 1], start: 0.3}

reproduction:
  variants: [base, no_deaths]
  contours:
    mosquito: {mu_v: [10, 20], beta_v: [0.5, 2]}
    human: {beta_h: [0.5, 2], Lambda_hm: [1e5, 6e5]}
  bifurcation: {parameter: beta_h, range: [0.1, 3]}
  formulas:
    define:
      m1: theta_m + tau_m + mu_hm
      m2: theta_f + tau_f + mu_hf
    r0: >-
      sqrt(beta_h * beta_v * Lambda_v * mu_hm * mu_hf * (Lambda_hm * m2 * mu_hf + gamma * Lambda_hf * m1 * mu_hm)
      / (m1 * m2 * mu_v^2 * (Lambda_hm * mu_hf + Lambda_hf * mu_hm)^2))
    disease_free: {S_v: Lambda_v / mu_v, S_m: Lambda_hm / mu_hm, S_f: Lambda_hf / mu_hf}
  forces: [kappa_v, kappa_h]
  threshold: {spread: 0.5}

simulate: {variants: [base, zeta], horizon: 15}

control:
  variants: [base, zeta, stated, longer, zeta_stated, zeta_longer, as_run, as_run_zeta]
  horizon: 15
  cost: A1 * I_v + A2 * I_m + A3 * I_f + C1 / 2 * u1^2 + C2 / 2 * u2^2
  strategies:
    fumigation: {controls: [u1], label: "1: fumigation"}
    prevention: {controls: [u2], label: "2: prevention"}
    combined: {controls: [u1, u2], label: "3: both"}

economics:
  variants: [base, stated, longer, as_run]
  burden: I_m + I_f
  recovered: R_m + R_f
  incidence: (1 - u2) * kappa_h * (S_m + gamma * S_f)

identifiability:
  incidence: {male: kappa_h * S_m, female: gamma * kappa_h * S_f}
uncertainty: {}

figures:
  1: flow_diagram
  2: {kind: data, caption: "Reported dengue cases in West Java by sex and year, 2014–2023."}
  3: fit
  4: {kind: r0_contour, contours: [mosquito, human]}
  5: {kind: controlled, states: [I_v, I_m, I_f], variants: &both [base, as_run]}
  6: {kind: controls, variants: *both}
  7:
    kind: controlled
    compare: variant
    variants: [base, zeta]
    strategies: [combined]
    states: [I_m, I_f]
    caption: Infectious people under both controls, with equal prevention and with extra protection of males.
  protection_as_run:
    kind: controlled
    compare: variant
    variants: [as_run, as_run_zeta]
    strategies: [combined]
    states: [I_m, I_f]
    caption: Figure 7 as it was probably computed.
tables:
  1: parameters
  2: estimates
  3: {kind: descartes, r0: above}
  4: {kind: descartes, r0: below}
  5: sensitivity
  6: {kind: ratios, variants: *both}
  7: {kind: icer, variants: *both}
