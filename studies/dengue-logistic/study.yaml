format: 1
title: Dengue with logistic growth in East Java
citation: >-
  Kurniawati, Fatmawati, Chukwu, Windarto and Herdicho (2025). Optimal control of dengue fever model with
  a logistically growing human population. doi:10.3934/mmc.2025004
time_unit: month
label: Control form

# The base model is the five-state control form, which holds N_h fixed. System (2.3) is the variant `reduced`.
model:
  states:
    S_h: {value: 39500851 - I_h, label: Susceptible people, unit: people}
    I_h:
      value: 1106
      label: Infectious people
      unit: people
      source: recovered
      note: The first data point is not printed; 1,106 yields the printed averted infections.
    R_h: {value: 0, label: Recovered people, unit: people, source: derived}
    S_m: {value: N_m - I_m, label: Susceptible mosquitoes, unit: mosquitoes, source: derived}
    I_m: {value: 100, label: Infectious mosquitoes, unit: mosquitoes}
  parameters:
    B: {value: 0.3848, rounded: true, label: Biting rate, unit: per month}
    beta_mh: {value: 0.3632, rounded: true, label: Transmission probability to people}
    beta_hm: {value: 0.3252, rounded: true, label: Transmission probability to mosquitoes}
    mu_h: {value: 1 / (12 * 71.15), label: Human death rate, unit: per month}
    eta_h: {value: 0.0198, rounded: true, label: Recovery rate, unit: per month}
    mu_m: {value: 365 / (12 * 25), label: Mosquito birth and death rate, unit: per month}
    K: {value: 59229000, rounded: true, label: Carrying capacity, unit: people}
    r: {value: K / (K - N_h) * mu_h, label: Intrinsic growth rate, unit: per month, source: derived}
    N_m: {value: 98782000, rounded: true, label: Mosquito population, unit: mosquitoes}
    N_h:
      value: 39955059
      label: Human population
      unit: people
      source: recovered
      note: The text names the 2018 population; the printed results follow from the 2018–2020 mean.
    kappa: {value: 0.7, label: Mosquito death rate under full fumigation, unit: per month}
    A1: {value: 1, label: Weight of infectious people}
    A2: {value: 1, label: Weight of infectious mosquitoes}
    c1: {value: 15, label: Weight of fumigation}
    c2: {value: 10, label: Weight of prevention}
  controls:
    u1: {bounds: [0, 1], label: Fumigation}
    u2: {bounds: [0, 1], label: Prevention}
  flows:
    - {to: S_h, rate: r * N_h * (1 - N_h / K)}
    - {to: S_m, rate: mu_m * N_m}
    - {from: S_h, to: I_h, rate: (1 - u2) * B * beta_mh * I_m / N_h * S_h, infection: true}
    - {from: S_m, to: I_m, rate: B * beta_hm * I_h / N_h * S_m, infection: true}
    - {from: I_h, to: R_h, rate: eta_h * I_h}
    - {from: S_h, rate: mu_h * S_h}
    - {from: I_h, rate: mu_h * I_h}
    - {from: R_h, rate: mu_h * R_h}
    - {from: S_m, rate: (mu_m + kappa * u1) * S_m}
    - {from: I_m, rate: (mu_m + kappa * u1) * I_m}
  infected: [I_h, I_m]

variants:
  reduced:
    label: System (2.3)
    note: The four-state system of the fit, R0 and the phase plane. With r near 46,800 per month it is very stiff.
    model: &reduced
      states:
        N_h: {value: 39500851, label: Human population, unit: people}
        R_h: null
        S_m: null
      parameters:
        N_h: null
        r: 39955059 / (12 * 71.15)
      equations:
        N_h: (r * (1 - N_h / K) - mu_h) * N_h
        S_h: r * N_h * (1 - N_h / K) - (B * beta_mh * I_m / N_h + mu_h) * S_h
        I_h: B * beta_mh * I_m / N_h * S_h - (eta_h + mu_h) * I_h
        I_m: B * beta_hm * I_h / N_h * (N_m - I_m) - mu_m * I_m
      new_infections:
        I_h: B * beta_mh * I_m / N_h * S_h
        I_m: B * beta_hm * I_h / N_h * (N_m - I_m)
  reduced_2018:
    label: System (2.3), r from the 2018 population
    model:
      <<: *reduced
      parameters:
        N_h: null
        r:
          value: 39500851 / (12 * 71.15)
          source: recovered
          note: Table 3 takes r from the 2018–2020 mean population; its index in Table 4 follows from that of 2018.
  stated:
    label: Population of 2018
    model: {parameters: {N_h: 39500851}}
  substitute_start:
    label: First count of the substitute series
    model: {states: {I_h: 1114}}
  shorter:
    label: Horizon of 48 months
    control: {horizon: 48}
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

# The paper names no scheme or step, so its results are compared with converged ones.
solver: {tolerance: 1e-6}

settings:
  horizon:
    source: recovered
    note: The horizon is not stated; 50 months, which the text mentions, yields the printed results.
    affects: [control]
    variants: [base, stated, substitute_start, as_run]
  substitute_data:
    source: assumed
    note: >-
      The paper's case file was not found. This is a substitute series (WHO South-East Asia, through
      OpenDengue), and its September 2020 is derived from the annual total.
    affects: [data, fit, uncertainty]
  optimiser:
    source: assumed
    note: The optimiser and its stopping rule are omitted; trust-region least squares is run to convergence.
    affects: [fit]
  phase_starts:
    source: assumed
    note: The three starts and the length of the runs are omitted, and chosen here.
    affects: [simulate]

data:
  tables:
    east_java_cases:
      file: ../../data/raw/east-java-monthly-cases.csv
      time: month
      value: cases
      complete_from: east_java_yearly
    east_java_yearly: {file: ../../data/raw/east-java-yearly-cases.csv, time: year, value: cases}

fit:
  variant: reduced
  table: east_java_cases
  observe:
    cases: {running_sum: I_h}
  estimate:
    B: {bounds: [1e-3, 1], start: 0.4}
    beta_mh: {bounds: [1e-3, 1], start: 0.4}
    beta_hm: {bounds: [1e-3, 1], start: 0.4}
    eta_h: {bounds: [1e-3, 1], start: 0.4}
    K: {bounds: [1.2 * 39500851, 2 * 39500851], start: 1.5 * 39500851}
    N_m: {bounds: [2 * 39500851, 3 * 39500851], start: 2.5 * 39500851}

reproduction:
  variants: [reduced, reduced_2018]
  contours:
    biting: {mu_m: [0.5, 2], B: [0.1, 1]}
    recovery: {beta_mh: [0.1, 1], eta_h: [0.005, 0.1]}
  bifurcation: {parameter: B, range: [0.05, 1]}
  formulas:
    define:
      N: K * (1 - mu_h / r)
      I: >-
        mu_h * (B^2 * beta_mh * beta_hm * N_m - mu_m * (eta_h + mu_h) * N)
        / (B * beta_hm * (eta_h + mu_h) * (B * beta_mh * N_m / N + mu_h))
    r0: sqrt(B^2 * beta_hm * beta_mh * N_m / (mu_m * N * (eta_h + mu_h)))
    disease_free: {N_h: N, S_h: N}
    endemic:
      N_h: N
      S_h: (eta_h + mu_h) * N * (B * beta_hm * I + mu_m * N) / (B^2 * beta_mh * beta_hm * N_m)
      I_h: I
      I_m: B * beta_hm * N_m * I / (B * beta_hm * I + mu_m * N)
  threshold: {spread: 0.5}

simulate:
  variants: [reduced]
  horizon: 50
  scenarios:
    first: {label: Start 1, set: {I_h: 1106, I_m: 100}, horizon: 20000}
    second: {label: Start 2, set: {I_h: 2e5, I_m: 1.5e5}, horizon: 20000}
    third: {label: Start 3, set: {I_h: 9e5, I_m: 2e4}, horizon: 20000}

control:
  variants: [base, stated, substitute_start, shorter, as_run]
  horizon: 50
  cost: A1 * I_h + A2 * I_m + c1 / 2 * u1^2 + c2 / 2 * u2^2
  strategies:
    fumigation: {controls: [u1], label: "1: fumigation"}
    prevention: {controls: [u2], label: "2: prevention"}
    combined: {controls: [u1, u2], label: "3: both"}

economics:
  burden: I_h
  cost: u1 * (S_m + I_m) + u2 * S_h
  recovered: R_h
  incidence: (1 - u2) * B * beta_mh * I_m / N_h * S_h

identifiability:
  incidence: {cases: B * beta_mh * I_m / N_h * S_h}
uncertainty: {}

figures:
  1: flow_diagram
  2: {kind: fit, heading: &substitute Substitute case series}
  3: {kind: phase_plane, states: [I_m, I_h]}
  4: {kind: r0_contour, contours: [biting]}
  5: {kind: r0_contour, contours: [recovery]}
  6: {kind: controlled, states: [I_h, I_m], strategies: [fumigation], variants: &both [base, as_run]}
  7: {kind: controls, strategies: [fumigation], variants: *both}
  8: {kind: controlled, states: [I_h, I_m], strategies: [prevention], variants: *both}
  9: {kind: controls, strategies: [prevention], variants: *both}
  10: {kind: controlled, states: [I_h, I_m], strategies: [combined], variants: *both}
  11: {kind: controls, strategies: [combined], variants: *both}
  profiles: {kind: profiles, heading: *substitute}
  draws: {kind: draws, heading: *substitute}
  acceptability: {kind: acceptability, heading: *substitute}
tables:
  1: {kind: states, variants: [base, reduced]}
  2: parameters
  3: estimates
  4: sensitivity
  5: {kind: outcomes, variants: *both}
  6: {kind: ratios, variants: *both}
  7: {kind: icer, variants: *both}
