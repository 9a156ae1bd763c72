format: 1
title: Fractional cutaneous leishmaniasis
citation: >-
  Ebrahimzadeh, Jajarmi and Yavuz (2025). Fractional Optimal Control of Anthroponotic Cutaneous Leishmaniasis
  with Behavioral and Epidemiological Extensions. Preprint, doi:10.20944/preprints202509.0509.v1.
  A journal version, mdpi.com/2297-8747/30/6/122, was not compared.
time_unit: day
label: Model as printed

model:
  order: 0.95
  scale: sigma^(1 - order)
  states:
    S_h: {value: 100, label: Susceptible people, unit: people}
    E_h: {value: 20, label: Exposed people, unit: people}
    I_h: {value: 20, label: Symptomatic people, unit: people}
    I_a: {value: 10, label: Asymptomatic people, unit: people}
    R_h: {value: 10, label: Recovered people, unit: people}
    S_v: {value: 1000, label: Susceptible sandflies, unit: sandflies}
    E_v: {value: 20, label: Exposed sandflies, unit: sandflies}
    I_v: {value: 30, label: Infectious sandflies, unit: sandflies}
    I_vr: {value: 10, label: Infectious resistant sandflies, unit: sandflies}
    A: {value: 0.1, label: Awareness, unit: level}
  parameters:
    Lambda_h: {value: 10, label: Human recruitment, unit: people per day}
    Lambda_v: {value: 100, label: Sandfly recruitment, unit: sandflies per day}
    mu_h: {value: 0.014, label: Human death rate, unit: per day}
    mu_v: {value: 0.1, label: Sandfly death rate, unit: per day}
    mu_r: {value: 0.07, label: Death rate of resistant sandflies, unit: per day}
    a: {value: 0.3, label: Biting rate, unit: per day}
    b1: {value: 0.2, label: Transmission probability to people}
    c1: {value: 0.25, label: Transmission probability to sandflies}
    k1: {value: 0.1, label: Incubation rate in people, unit: per day}
    k2: {value: 0.2, label: Incubation rate in sandflies, unit: per day}
    gamma: {value: 0.1, label: Recovery rate with symptoms, unit: per day}
    gamma_a: {value: 0.08, label: Recovery rate without symptoms, unit: per day}
    theta: {value: 0.02, label: Recovery rate of the exposed, unit: per day}
    eta: {value: 0.7, label: Gain in awareness under a full campaign, unit: per day}
    delta: {value: 0.05, label: Loss of awareness, unit: per day}
    p: {value: 0.4, label: Share of cases without symptoms}
    q: {value: 0.1, label: Share of resistant sandflies}
    eta_a:
      value: 1
      label: Relative infectivity without symptoms
      source: recovered
      note: The paper calls this η too, and gives η a value only as the gain in awareness. 1 yields Table 6 as run.
    xi: &omitted
      value: 1
      label: Relative infectivity of resistant sandflies
      source: recovered
      note: Omitted. This value yields Tables 5 and 6 as run.
    sigma: {<<: *omitted, label: Time scale of the memory, unit: day}
    w1: {<<: *omitted, value: 0.081, label: Weight of symptomatic people}
    w2: {<<: *omitted, value: 0.01, label: Weight of asymptomatic people}
    w3: {<<: *omitted, value: 0.04, label: Weight of infectious sandflies}
    w4: {<<: *omitted, value: 0.08, label: Weight of exposed people}
    C1: {<<: *omitted, value: 0.08, label: Weight of bed nets}
    C2: {<<: *omitted, value: 0.01, label: Weight of treatment}
    C3: {<<: *omitted, value: 0.04, label: Weight of spraying}
    C4: {<<: *omitted, value: 0.04, label: Weight of campaigns}
  controls:
    u1: {bounds: [0, 1], label: Bed nets}
    u2: {bounds: [0, 1], label: Treatment, unit: per day}
    u3: {bounds: [0, 1], label: Spraying, unit: per day}
    u4: {bounds: [0, 1], label: Campaigns}
  define:
    N_h: S_h + E_h + I_h + I_a + R_h
    N_v: S_v + E_v + I_v + I_vr
    lambda_h: (1 - u1) * a * b1 * (I_v + xi * I_vr) / N_v
    lambda_v: (1 - u1) * a * c1 * (I_h + eta_a * I_a) / N_h
  flows:
    - {to: S_h, rate: Lambda_h}
    - {to: S_v, rate: Lambda_v}
    - {to: A, rate: eta * u4, name: campaign}
    - {from: S_h, to: E_h, rate: lambda_h * S_h, infection: true}
    - {from: E_h, to: I_h, rate: k1 * (1 - p) * E_h}
    - {from: E_h, to: I_a, rate: k1 * p * E_h}
    - {from: E_h, to: R_h, rate: theta * E_h}
    - {from: I_h, to: R_h, rate: gamma * I_h}
    - {from: I_a, to: R_h, rate: gamma_a * I_a}
    - {from: I_h, rate: u2 * I_h, name: treatment}
    - {from: S_v, to: E_v, rate: lambda_v * S_v, infection: true}
    - {from: E_v, to: I_v, rate: (1 - q) * k2 * E_v}
    - {from: E_v, to: I_vr, rate: q * k2 * E_v}
    - {from: S_h, rate: mu_h * S_h}
    - {from: E_h, rate: mu_h * E_h}
    - {from: I_h, rate: mu_h * I_h}
    - {from: I_a, rate: mu_h * I_a}
    - {from: R_h, rate: mu_h * R_h}
    - {from: S_v, rate: (mu_v + u3) * S_v}
    - {from: E_v, rate: (mu_v + u3) * E_v}
    - {from: I_v, rate: (mu_v + u3) * I_v}
    - {from: I_vr, rate: (mu_r + u3) * I_vr}
    - {from: A, rate: delta * A}
  infected: [E_h, I_h, I_a, E_v, I_v, I_vr]

variants:
  repaired:
    label: Repaired model
    note: >-
      Treated people recover, both forces of infection carry the factor 1 − A of (65)–(66), and awareness
      saturates at 1. Without saturation A tends to 14 u4 and infections turn negative.
    model:
      define:
        lambda_h: (1 - u1) * (1 - A) * a * b1 * (I_v + xi * I_vr) / N_v
        lambda_v: (1 - u1) * (1 - A) * a * c1 * (I_h + eta_a * I_a) / N_h
      flows:
        - {to: A, rate: eta * u4 * (1 - A), name: campaign}
        - {from: I_h, to: R_h, rate: u2 * I_h, name: treatment}
  equal_infectivity:
    label: Both relative infectivities 1
    note: The case that formula (52) and the forces (65)–(66) describe.
    model: {parameters: {eta_a: {value: 1, source: derived}, xi: {value: 1, source: derived}}}
  as_run:
    note: >-
      Tables 5 and 6 are matched by a computation that optimises nothing: each active control is 1 throughout. Its
      weights have the exponent 1 − α in place of α, so it does not solve the Caputo equation and the states barely move.
    model:
      states: {A: {value: 0, source: recovered}, R_h: {value: 0, source: recovered}}
      define:
        lambda_h: (1 - u1) * (1 - A) * a * b1 * (I_v + xi * I_vr) / N_v
        lambda_v: (1 - A) * a * c1 * (I_h + eta_a * I_a) / N_h
    as_run:
      steps: 1000
      weights: h^order / gamma(order + 1) * ((k + 1)^(1 - order) - k^(1 - order))
      fixed: {u1: 1, u2: 1, u3: 1, u4: 1}
      departures:
        exponent: {label: convolution weights with the exponent 1 − α in place of α, undo: [weights]}
        fixed_controls: {label: controls held at 1 in place of optimised ones, undo: [fixed]}
        forces:
          label: forces of infection with a factor 1 − A, and no bed nets in the one on sandflies
          undo: [define.lambda_h, define.lambda_v]
        start: {label: no awareness and no recovered people at the start, undo: [states.A, states.R_h]}

settings:
  horizon:
    source: recovered
    note: The horizon is omitted; 100 days yields Table 5 as run.
    affects: [simulate, control]
  burden:
    source: recovered
    note: E is not defined; the integral of I_h yields Table 5 as run.
    affects: [economics]
  sampling_ranges:
    source: assumed
    note: The sampling ranges are omitted; each parameter is uniform within 20% of its value.
    affects: [sampling, uncertainty]
  spending:
    source: assumed
    note: The budget has no formula; the control part of the running cost is taken as the spending rate.
    affects: [budget]

reproduction:
  variants: [base, repaired, equal_infectivity]
  bifurcation: {parameter: a, range: [0.05, 1.5]}
  formulas:
    r0: >-
      sqrt(a^2 * b1 * c1 * Lambda_h * Lambda_v / (mu_h * mu_v^2) * k1 / (k1 + theta + mu_h)
      * ((1 - p) / (gamma + mu_h) + p / (gamma_a + mu_h)) * ((1 - q) / mu_v + q / mu_r))
    disease_free: {S_h: Lambda_h / mu_h, S_v: Lambda_v / mu_v}
  sampling:
    parameters: [a, b1, c1, Lambda_h, Lambda_v, mu_h, mu_v, mu_r, k1, theta, gamma, gamma_a, p, q]
    spread: 0.2
    draws: 1000
  threshold: {spread: 0.5, ranges: {a: [0.2, 1.4]}}

simulate: {variants: [base, repaired], horizon: 100, orders: [0.7, 0.8, 0.9, 0.95, 1]}

control:
  variants: [base, repaired, as_run]
  horizon: 100
  cost: >-
    w1 * I_h + w2 * I_a + w3 * (I_v + I_vr) + w4 * E_h + (C1 * u1^2 + C2 * u2^2 + C3 * u3^2 + C4 * u4^2) / 2
  strategies:
    none: {controls: [], label: No control}
    S1: {controls: [u1], label: "S1: nets"}
    S2: {controls: [u2], label: "S2: treatment"}
    S3: {controls: [u3], label: "S3: spraying"}
    S4: {controls: [u4], label: "S4: campaigns"}
    S5: {controls: [u1, u2], label: "S5: nets, treatment"}
    S6: {controls: [u1, u3], label: "S6: nets, spraying"}
    S7: {controls: [u2, u4], label: "S7: treatment, campaigns"}
    S8: {controls: [u1, u2, u3, u4], label: "S8: all four"}
    u2_u3: {controls: [u2, u3], label: "Treatment, spraying"}
    u1_u2_u4: {controls: [u1, u2, u4], label: "Nets, treatment, campaigns"}
  orders: [0.7, 0.8, 0.9, 0.95, 1]

economics:
  burden: I_h
  incidence: lambda_h * S_h

# The paper omits these settings, so its statements are also tested far from the recovered values.
ranges:
  settings: &settings
    vary:
      horizon: [30, 365]
      sigma: [0.5, 2]
      eta_a: [0.1, 1]
      xi: [0.1, 1]
      w1: [0.01, 10]
      w2: [0.01, 10]
      w3: [0.01, 10]
      w4: [0.01, 10]
      C1: [0.01, 100]
      C2: [0.01, 100]
      C3: [0.01, 100]
      C4: [0.01, 100]
    logarithmic: [horizon, sigma, w1, w2, w3, w4, C1, C2, C3, C4]
    orders: [0.95]
    draws: 8
  settings_by_order: {<<: *settings, orders: [0.7, 1], strategies: [S1, S2, S3, S4, S5, S6, S7, S8], draws: 5,
                      tolerance: 1e-2}
  # The corner of that range in which symptoms weigh little and treatment is dear, which a small sample can miss.
  dear_treatment:
    vary: {horizon: [150, 365], w1: [0.01, 0.2], w2: [1, 10], w4: [1, 10], C2: [5, 50]}
    orders: [0.95]
    draws: 3
  separate_spreads: {run: sampling, vary: {spreads: [0.05, 0.9]}, draws: 40}
  common_spread: {run: sampling, vary: {spread: [0.05, 0.9]}, draws: 6}

uncertainty: {spread: 0.2}
budgets: {strategy: S8}

figures:
  1: {kind: prcc, variants: &both [base, repaired]}
  2: sweep_flowchart
  3: &scenario
    kind: controlled
    variants: &all [base, repaired, as_run]
    strategies: [S1]
    states: [S_h, E_h, I_h, I_a, R_h, S_v, E_v, I_v, I_vr, A]
  4: {<<: *scenario, strategies: [S2]}
  5: {<<: *scenario, strategies: [S3]}
  6: {<<: *scenario, strategies: [S4]}
  7: {<<: *scenario, strategies: [S5]}
  8: {<<: *scenario, strategies: [S6]}
  9: {<<: *scenario, strategies: [S7]}
  10: {<<: *scenario, strategies: [S8]}
  11: &by_order {kind: controlled, variants: *all, compare: order, strategies: [S4], states: [I_h, A]}
  12: {<<: *by_order, strategies: [S8]}
  13: {kind: objective, variants: *all}
  draws: {kind: draws, variants: [base]}
  acceptability: {kind: acceptability, variants: [base]}
tables:
  1: {kind: states, variants: *both}
  2: {kind: parameters, variants: *both}
  3: {kind: prcc, variants: *both}
  4: {kind: controls, variants: *both}
  5: {kind: outcomes, variants: *all}
  6: {kind: against_none, variants: *all}
  icer_measures: {kind: icer_measures, variants: *both}
  decision: {kind: decision, variants: [base]}
