format: 1

summary: >-
  The results hold once three omitted or misstated settings are inferred. Every printed cost and effect is matched by a
  textbook sweep that stops early, and the true optima differ by at most {100 * (strategies.averted[strategy=fumigation]
  / strategies.averted[variant=as_run, strategy=fumigation] - 1):2}%. The case data were not found, so the fit cannot be
  checked.
recommendation:
  text: Use prevention alone.
  claims: [winner, averts-most, lowest-acer]
  reason: >-
    At the true optima prevention averts as much as the combination for {100 * strategies.cost[strategy=prevention] /
    strategies.cost[strategy=combined]:2}% of its cost.
key_figure: 8

findings:
  - >-
    The closed forms, adjoint equations and control laws reproduce. The economic tables, but for the last digit of one
    cost, which is matched by a sweep that stops early, and the choice of prevention
    alone follow once the horizon, the first count and the population are inferred; the population that the text names
    gives averted values {100 * (strategies.averted[strategy=prevention, variant=stated] /
    strategies.averted[strategy=prevention] - 1):2}% higher.
  - >-
    The paper's case data were not found, so its fit cannot be checked. On a substitute series the printed values have a
    MAPE of {fit_errors.mape[parameters=stated, column=]}%, and a least-squares refit
    {fit_errors.mape[parameters=refitted, column=]}%.
  - >-
    Prevention and the combination differ by {strategies.averted[strategy=prevention] -
    strategies.averted[strategy=combined]} person-months averted, so the size of their ICER of {printed:icer-2} carries
    no information.

recovered:
  - settings: N_h
    inferred_from: [averted-1, averted-2, averted-3]
    instead: stated
  - settings: I_h
    inferred_from: [averted-1, averted-2, averted-3]
    instead: substitute_start
  - settings: horizon
    inferred_from: cost-2
    instead: shorter
  - settings: r
    inferred_from: index-r
    instead: reduced
    replaces: reduced_2018

slips:
  - where: Section 2.1
    what: Seven lower bounds are listed for six parameters. One of the five equal bounds is dropped.
    extraction: true
  - where: Equation (3.2)
    what: The Jacobian's last row has β_mh where the model gives β_hm. The Jacobian here is derived.
    extraction: true

derivations:
  - where: Equation (3.1)
    variant: reduced
    r0: sqrt(B^2 * beta_hm * beta_mh * N_m / (mu_m * K * (1 - mu_h / r) * (eta_h + mu_h)))
    differ: []
  - where: Section 4
    adjoints:
      S_h: (lambda_1 - lambda_2) * (1 - u2) * B * beta_mh * I_m / N_h + lambda_1 * mu_h
      I_h: -A1 + (lambda_2 - lambda_3) * eta_h + (lambda_4 - lambda_5) * B * beta_hm * S_m / N_h + lambda_2 * mu_h
      R_h: lambda_3 * mu_h
      S_m: (lambda_4 - lambda_5) * B * beta_hm * I_h / N_h + lambda_4 * (mu_m + kappa * u1)
      I_m: -A2 + (lambda_1 - lambda_2) * (1 - u2) * B * beta_mh * S_h / N_h + lambda_5 * (mu_m + kappa * u1)
    laws:
      u1: kappa * (lambda_4 * S_m + lambda_5 * I_m) / c1
      u2: (lambda_2 - lambda_1) * B * beta_mh * I_m / (c2 * N_h) * S_h
    differ: []

order:
  [Figure 1, Table 1, Table 2, Figure 2, Table 3, Figure 3, Table 4, Figure 4, Figure 5, Figure 6, Figure 7, Figure 8,
   Figure 9, Figure 10, Figure 11, Table 5, Table 6, Table 7]
tables:
  4:
    columns: [Parameter, Sensitivity index]
    rows:
      B: [index-B]
      beta_mh: [index-beta_mh]
      beta_hm: [index-beta_hm]
      mu_h: [index-mu_h]
      eta_h: [index-eta_h]
      mu_m: [index-mu_m]
      K: [index-K]
      N_m: [index-N_m]
      r: [index-r]
  5:
    columns: [Strategy, Infections averted, Total cost]
    rows:
      "1: fumigation": [averted-1, cost-1]
      "3: both": [averted-3, cost-3]
      "2: prevention": [averted-2, cost-2]
  6:
    columns: [Strategy, IAR, ACER]
    rows:
      "1: fumigation": [iar-1, [acer-1, own-acer-1]]
      "3: both": [iar-3, [acer-3, own-acer-3]]
      "2: prevention": [iar-2, [acer-2, own-acer-2]]
  7:
    columns: [Strategy, ICER, ICER recalculated]
    rows:
      "1: fumigation": [[icer-1, own-icer-1], own-icer-1-again]
      "3: both": [[icer-3, own-icer-3], null]
      "2: prevention": [[icer-2, own-icer-2], [icer-2-again, own-icer-2-again]]

claims:
  # The fit
  - {id: growth-rate, where: Section 2.1, what: "r per year, from the mean population and life expectancy",
     printed: "561,560.91", computed: 39955059 / 71.15, expect: reproduced}
  - {id: estimate-B, where: Table 3, what: Fitted B, printed: "0.3848", computed: "estimates.estimate[parameter=B]",
     settings: [substitute_data, optimiser],
     needs: &data "The paper's monthly case counts and its optimiser are missing. Its data file and fitting script
       would decide it.", expect: undetermined}
  - {id: estimate-beta_mh, where: Table 3, what: Fitted beta_mh, printed: "0.3632",
     computed: "estimates.estimate[parameter=beta_mh]", settings: [substitute_data, optimiser],
     needs: *data, expect: undetermined}
  - {id: estimate-beta_hm, where: Table 3, what: Fitted beta_hm, printed: "0.3252",
     computed: "estimates.estimate[parameter=beta_hm]", settings: [substitute_data, optimiser],
     needs: *data, expect: undetermined}
  - {id: estimate-eta_h, where: Table 3, what: Fitted eta_h, printed: "0.0198",
     computed: "estimates.estimate[parameter=eta_h]", settings: [substitute_data, optimiser],
     needs: *data, expect: undetermined}
  - {id: estimate-K, where: Table 3, what: Fitted K, printed: "59,229,000", computed: "estimates.estimate[parameter=K]",
     settings: [substitute_data, optimiser],
     needs: *data, expect: undetermined}
  - {id: estimate-N_m, where: Table 3, what: Fitted N_m, printed: "98,782,000",
     computed: "estimates.estimate[parameter=N_m]", settings: [substitute_data, optimiser],
     needs: *data, expect: undetermined}

  # R0, equilibria and sensitivity
  - id: r0-formula
    where: Equation (3.1)
    printed: The closed form is the spectral radius of the next-generation matrix.
    holds: formulas.formula[quantity=R0] == formulas.computed[quantity=R0]
    expect: reproduced
  - id: disease-free-state
    where: Section 3.1
    printed: The closed form gives the disease-free state.
    holds:
      - formulas.formula[quantity=disease-free, state=N_h] == formulas.computed[quantity=disease-free, state=N_h]
      - formulas.formula[quantity=disease-free, state=S_h] == formulas.computed[quantity=disease-free, state=S_h]
    expect: reproduced
  - id: endemic-state
    where: Section 3.1
    printed: The closed form gives the endemic state.
    holds:
      - formulas.formula[quantity=endemic, state=N_h] == formulas.computed[quantity=endemic, state=N_h]
      - formulas.formula[quantity=endemic, state=S_h] == formulas.computed[quantity=endemic, state=S_h]
      - formulas.formula[quantity=endemic, state=I_h] == formulas.computed[quantity=endemic, state=I_h]
      - formulas.formula[quantity=endemic, state=I_m] == formulas.computed[quantity=endemic, state=I_m]
    expect: reproduced
  - id: endemic-exists
    where: Section 3.1
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: The endemic state exists when R0 is above 1.
    holds: threshold.endemic.min[side=above] >= 1
    expect: reproduced
  - id: theorem-3.1
    where: Theorem 3.1
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: The disease-free state is locally stable below R0 = 1.
    holds: threshold.draw.count[side=below, disease_free_stable=true] == threshold.draw.count[side=below] > 0
    expect: reproduced
  - id: endemic-stable
    where: Section 3.2
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: The endemic state is stable above R0 = 1.
    holds: threshold.endemic_stable.min[side=above] >= 1
    expect: reproduced
  - id: paths-converge
    where: Figure 3
    what: Checked from seeded starts, at the paper's values.
    printed: Paths from different starts converge to the endemic state.
    holds: threshold.draw.count[draw=0, side=above, attracts=true] == 1
    expect: reproduced
  - id: persistent
    where: Section 5
    printed: Dengue persists at the fitted values.
    holds: r0.r0 > 1
    expect: reproduced
  - {id: index-B, where: Table 4, what: Sensitivity to B, printed: "1", computed: "sensitivity.index[parameter=B]",
     expect: reproduced}
  - {id: index-beta_mh, where: Table 4, what: Sensitivity to beta_mh, printed: "0.5",
     computed: "sensitivity.index[parameter=beta_mh]", expect: reproduced}
  - {id: index-beta_hm, where: Table 4, what: Sensitivity to beta_hm, printed: "0.5",
     computed: "sensitivity.index[parameter=beta_hm]", expect: reproduced}
  - {id: index-mu_h, where: Table 4, what: Sensitivity to mu_h, printed: "-0.028",
     computed: "sensitivity.index[parameter=mu_h]", expect: reproduced}
  - {id: index-eta_h, where: Table 4, what: Sensitivity to eta_h, printed: "-0.472",
     computed: "sensitivity.index[parameter=eta_h]", expect: reproduced}
  - {id: index-mu_m, where: Table 4, what: Sensitivity to mu_m, printed: "-0.5",
     computed: "sensitivity.index[parameter=mu_m]", expect: reproduced}
  - {id: index-K, where: Table 4, what: Sensitivity to K, printed: "-0.5", computed: "sensitivity.index[parameter=K]",
     expect: reproduced}
  - {id: index-N_m, where: Table 4, what: Sensitivity to N_m, printed: "0.5",
     computed: "sensitivity.index[parameter=N_m]", expect: reproduced}
  - id: index-r
    where: Table 4
    what: Sensitivity to r
    printed: "-1.266e-8"
    computed: sensitivity.index[variant=reduced_2018, parameter=r]
    settings: [r]
    evidence: >-
      With Table 3's r it is {sensitivity.index[parameter=r]}. Either is negligible.
    cause: >-
      It is matched by an r from the 2018 population, where Table 3 has the 2018–2020 mean.
    expect: recovered
  - id: most-influential
    where: Section 3.3
    printed: The biting rate has the most influence on R0.
    holds: >-
      abs(sensitivity.index[parameter=B]) > max(abs(sensitivity.index[parameter=beta_mh]),
      abs(sensitivity.index[parameter=beta_hm]), abs(sensitivity.index[parameter=mu_h]),
      abs(sensitivity.index[parameter=eta_h]), abs(sensitivity.index[parameter=mu_m]),
      abs(sensitivity.index[parameter=K]), abs(sensitivity.index[parameter=r]), abs(sensitivity.index[parameter=N_m]))
    expect: reproduced
  - id: contour-directions
    where: Figures 4 and 5
    printed: R0 rises with B and β_mh, and falls with μ_m and η_h.
    holds:
      - sensitivity.index.min[parameter=B|beta_mh] > 0
      - sensitivity.index.max[parameter=mu_m|eta_h] < 0
    expect: reproduced

  # Optimal control
  - id: reduces-1
    where: Figure 6
    printed: Strategy 1 lowers the infectious people and mosquitoes.
    holds:
      - >-
        courses.integral[strategy=fumigation, run=controlled, state=I_h] < courses.integral[strategy=fumigation,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=fumigation, run=controlled, state=I_m] < courses.integral[strategy=fumigation,
        run=uncontrolled, state=I_m]
    settings: &run [N_h, I_h, horizon]
    expect: recovered
  - id: full-effort-1
    where: Figure 7
    what: Read as nine tenths of that time or more.
    printed: Strategy 1 stays at full effort for nearly 50 months.
    holds: efforts.time_at_upper.min[strategy=fumigation] > 0.9 * 50
    settings: *run
    expect: recovered
  - id: reduces-2
    where: Figure 8
    printed: Strategy 2 lowers the infectious people and mosquitoes.
    holds:
      - >-
        courses.integral[strategy=prevention, run=controlled, state=I_h] < courses.integral[strategy=prevention,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=prevention, run=controlled, state=I_m] < courses.integral[strategy=prevention,
        run=uncontrolled, state=I_m]
    settings: *run
    expect: recovered
  - id: full-effort-2
    where: Figure 9
    what: Read as nine tenths of that time or more.
    printed: Strategy 2 stays at full effort for nearly 50 months.
    holds: efforts.time_at_upper.min[strategy=prevention] > 0.9 * 50
    settings: *run
    expect: recovered
  - id: reduces-3
    where: Figure 10
    printed: Strategy 3 lowers the infectious people and mosquitoes.
    holds:
      - >-
        courses.integral[strategy=combined, run=controlled, state=I_h] < courses.integral[strategy=combined,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=combined, run=controlled, state=I_m] < courses.integral[strategy=combined,
        run=uncontrolled, state=I_m]
    settings: *run
    expect: recovered
  - id: full-effort-3
    where: Figure 11
    what: Read as nine tenths of that time or more.
    printed: Strategy 3 stays at full effort for nearly 50 months.
    holds: efforts.time_at_upper.min[strategy=combined] > 0.9 * 50
    settings: *run
    expect: recovered
  - {id: averted-1, where: Table 5, what: "Averted, strategy 1", printed: "3.112406e4",
     computed: "strategies.averted[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: averted-2, where: Table 5, what: "Averted, strategy 2", printed: "4.394682e4",
     computed: "strategies.averted[strategy=prevention]", settings: *run, expect: recovered}
  - {id: averted-3, where: Table 5, what: "Averted, strategy 3", printed: "4.394527e4",
     computed: "strategies.averted[strategy=combined]", settings: *run, expect: recovered}
  - id: cost-1
    where: Table 5
    what: Cost, strategy 1
    printed: "3.1460e9"
    computed: strategies.cost[strategy=fumigation]
    settings: *run
    evidence: >-
      The gap is {100 * (strategies.cost[strategy=fumigation] / strategies.cost[variant=as_run, strategy=fumigation] -
      1):2}%, and changes no conclusion.
    expect: contradicted
  - {id: cost-2, where: Table 5, what: "Cost, strategy 2", printed: "1.9622e9",
     computed: "strategies.cost[strategy=prevention]", settings: *run, expect: recovered}
  - {id: cost-3, where: Table 5, what: "Cost, strategy 3", printed: "5.0813e9",
     computed: "strategies.cost[strategy=combined]", settings: *run, expect: recovered}
  - {id: iar-1, where: Table 6, what: "IAR, strategy 1", printed: "1.2901",
     computed: "strategies.iar[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: iar-2, where: Table 6, what: "IAR, strategy 2", printed: "2.2589",
     computed: "strategies.iar[strategy=prevention]", settings: *run, expect: recovered}
  - {id: iar-3, where: Table 6, what: "IAR, strategy 3", printed: "2.2588",
     computed: "strategies.iar[strategy=combined]", settings: *run, expect: recovered}
  - {id: acer-1, where: Table 6, what: "ACER, strategy 1", printed: "1.0108e5",
     computed: "strategies.acer[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: acer-2, where: Table 6, what: "ACER, strategy 2", printed: "4.4650e4",
     computed: "strategies.acer[strategy=prevention]", settings: *run, expect: recovered}
  - {id: acer-3, where: Table 6, what: "ACER, strategy 3", printed: "1.1563e5",
     computed: "strategies.acer[strategy=combined]", settings: *run, expect: recovered}
  - {id: icer-1, where: Table 7, what: "ICER, strategy 1", printed: "1.0108e5",
     computed: "icer.first_round[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: icer-3, where: Table 7, what: "ICER, strategy 3", printed: "1.5095e5",
     computed: "icer.first_round[strategy=combined]", settings: *run, expect: recovered}
  - id: icer-2
    where: Table 7
    what: ICER, strategy 2
    printed: "-2.0123e9"
    computed: icer.first_round[strategy=prevention]
    settings: *run
    evidence: >-
      The two effects differ by only {strategies.averted[strategy=prevention] - strategies.averted[strategy=combined]},
      so the size of this ratio carries no information. The printed digits follow from the rounded cells of Table 5.
    expect: recovered
  - {id: icer-2-again, where: Table 7, what: "Recalculated ICER, strategy 2", printed: "-0.9232e5",
     computed: "icer.second_round[strategy=prevention]", settings: *run, expect: recovered}
  - id: averts-most
    where: Section 4.3
    printed: Prevention alone averts the most infections.
    holds: strategies.averted[strategy=prevention] > strategies.averted.max[strategy=fumigation|combined]
    settings: *run
    expect: recovered
  - id: highest-iar
    where: Section 4.3
    printed: Prevention alone has the highest IAR.
    holds: strategies.iar[strategy=prevention] > strategies.iar.max[strategy=fumigation|combined]
    settings: *run
    expect: recovered
  - id: lowest-acer
    where: Section 4.3
    printed: Prevention alone has the lowest ACER.
    holds: strategies.acer[strategy=prevention] < strategies.acer.min[strategy=fumigation|combined]
    settings: *run
    expect: recovered
  - id: winner
    where: Section 4.3
    printed: Strategy 3 is removed, then strategy 1; prevention alone is the most cost-effective.
    holds:
      - icer.removed_in[strategy=combined] == 1
      - icer.strategy.count[strategy=prevention, chosen=true] == 1
    settings: *run
    expect: recovered

  # The paper's own arithmetic
  - {id: own-acer-1, where: Table 6, what: ACER 1 from Table 5, printed: "1.0108e5", computed: C1 / E1,
     given: &table5 {C1: "3.1460e9", C2: "1.9622e9", C3: "5.0813e9", E1: "3.112406e4", E2: "4.394682e4", E3: "4.394527e4"},
     expect: reproduced}
  - {id: own-acer-2, where: Table 6, what: ACER 2 from Table 5, printed: "4.4650e4", computed: C2 / E2, given: *table5,
     expect: reproduced}
  - {id: own-acer-3, where: Table 6, what: ACER 3 from Table 5, printed: "1.1563e5", computed: C3 / E3, given: *table5,
     expect: reproduced}
  - {id: own-icer-1, where: Table 7, what: ICER 1 from Table 5, printed: "1.0108e5", computed: C1 / E1, given: *table5,
     expect: reproduced}
  - {id: own-icer-3, where: Table 7, what: ICER 3 from Table 5, printed: "1.5095e5", computed: (C3 - C1) / (E3 - E1),
     given: *table5, expect: reproduced}
  - {id: own-icer-2, where: Table 7, what: ICER 2 from Table 5, printed: "-2.0123e9", computed: (C2 - C3) / (E2 - E3),
     given: *table5, expect: reproduced}
  - id: own-icer-1-again
    where: Table 7
    what: Recalculated ICER 1 from Table 5
    printed: "1.8917e4"
    computed: C1 / E1
    given: *table5
    evidence: The text below the table has {printed:own-icer-1}. The ranking is unaffected.
    cause: >-
      The cell does not repeat the ratio that the text computes from Table 5.
    expect: contradicted
  - {id: own-icer-2-again, where: Table 7, what: Recalculated ICER 2 from Table 5, printed: "-0.9232e5",
     computed: (C2 - C1) / (E2 - E1), given: *table5, expect: reproduced}
  - id: own-3-less-effective
    where: Section 4.3
    printed: Strategy 3 is less effective and more costly than strategy 1.
    holds:
      - E3 < E1
      - C3 > C1
    given: *table5
    evidence: Strategy 2 beats it on both counts, so its removal stands.
    cause: >-
      The sentence misreads Table 5, in which strategy 3 averts more than strategy 1.
    expect: contradicted
