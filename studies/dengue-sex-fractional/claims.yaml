format: 1

summary: >-
  The cost of fumigation and all averted infections do not follow from the model. They are matched by a total population
  that multiplies the two recovered classes. Solved correctly, prevention averts
  {strategies.averted[strategy=prevention, order=0.9718]} person-years, not {strategies.averted[variant=as_run,
  strategy=prevention, order=0.9718]}.
recommendation:
  text: Combine fumigation with prevention.
  claims: [winner, combined-lowest]
  reason: >-
    The combination still costs least, by {100 * (1 - strategies.cost[strategy=combined, order=0.9718] /
    strategies.cost[strategy=prevention, order=0.9718]):2}%, but it averts no more than prevention alone.
key_figure: 5

findings:
  - The sensitivity indices reproduce, and the errors of the fit do once its initial state is inferred.
  - >-
    Tables 5 and 6 are matched by a computation whose total population has R_m × R_f in place of R_m + R_f. With that
    one departure undone, prevention averts {departure_strategies.averted[departure=product, strategy=prevention]} in
    place of the printed {printed:averted-2}. The other departures hardly matter.
  - >-
    Fumigation alone costs {strategies.objective[strategy=fumigation, order=1]} at integer order, against the printed
    {printed:cost-1-at-1}. The costs of strategies 2 and 3 agree, but the omitted weights were inferred from them.
  - >-
    The paper finds that the combination averts more than prevention alone. That is matched only by a sweep that stops
    early; the two avert the same.

recovered:
  - settings: I_v
    inferred_from: mape-male
    instead: base
    replaces: fit_start
  - settings: [A1, A2, A3, A4, A5, theta]
    inferred_from: [cost-2-at-0.95, cost-2-at-0.9718, cost-2-at-1, cost-3-at-0.95, cost-3-at-0.9718, cost-3-at-1]
    instead: other_weights
  - settings: theta
    inferred_from: [cost-1-at-0.95, cost-1-at-0.9718, cost-1-at-1, averted-1, averted-2, averted-3]
    replaces: as_run

search: [cost-1-at-0.95, cost-1-at-0.9718, cost-1-at-1]

slips:
  - where: Hamiltonian
    what: The λ6 term has S_f where the model has I_f. The Hamiltonian here is built from the model.
    extraction: true

derivations:
  - where: Section 5
    define:
      m1: theta_m + tau_m + mu_m
      m2: theta_f + tau_f + mu_f
    r0: >-
      sqrt(beta_h * beta_v * Lambda_v * mu_m * mu_f * (Lambda_m * m2 * mu_f + gamma * Lambda_f * m1 * mu_m)
      / (m1 * m2 * mu_v^2 * (Lambda_m * mu_f + Lambda_f * mu_m)^2))
    differ: []
  - where: Section 6
    # The terms that come from N_h, and recur in the printed equations, are named here.
    define:
      vector: (lambda_2 - lambda_1) * beta_v * (I_m + I_f) * S_v / N_h^2
      male: (lambda_5 - lambda_3) * (1 - u2) * beta_h * I_v * S_m / N_h^2
      female: (lambda_6 - lambda_4) * (1 - u2) * gamma * beta_h * I_v * S_f / N_h^2
      biting: (lambda_1 - lambda_2) * beta_v * S_v * (N_h - (I_m + I_f)) / N_h^2
    derivative: backward
    adjoints:
      S_v: (lambda_1 - lambda_2) * beta_v * (I_m + I_f) / N_h + lambda_1 * (mu_v + theta * u1)
      I_v: >-
        -A1 + (lambda_3 - lambda_5) * (1 - u2) * beta_h * S_m / N_h
        + (lambda_4 - lambda_6) * (1 - u2) * gamma * beta_h * S_f / N_h + lambda_2 * (mu_v + theta * u1)
      S_m: vector + (lambda_3 - lambda_5) * (1 - u2) * beta_h * I_v * (N_h - S_m) / N_h^2 + female + lambda_3 * mu_m
      S_f: >-
        vector + male + (lambda_4 - lambda_6) * (1 - u2) * gamma * beta_h * I_v * (N_h - S_f) / N_h^2 + lambda_4 * mu_f
      I_m: -A2 + biting + male + female + (lambda_5 - lambda_7) * theta_m + lambda_5 * (mu_m + tau_m)
      I_f: -A3 + biting + male + female + (lambda_6 - lambda_8) * theta_f + lambda_6 * (mu_f + tau_f)
      R_m: vector + male + female + lambda_7 * mu_m
      R_f: vector + male + female + lambda_8 * mu_f
    laws:
      u1: theta * (lambda_1 * S_v + lambda_2 * I_v) / A4
      u2: >-
        ((lambda_5 - lambda_3) * beta_h * I_v * S_m + (lambda_6 - lambda_4) * gamma * beta_h * I_v * S_f) / (A5 * N_h)
    note: That sign belongs to a forward derivative, not to the printed right-sided one. The tables are not affected.
    differ: [S_v, I_v, S_m, S_f, I_m, I_f, R_m, R_f]

order:
  [Table 1, Table 2, Figure 1, Figure 2, Table 3, Table 4, Figure 3, Table 5, Figure 4, Figure 5, Figure 6, Figure 7,
   Figure 8, Figure 9, Table 6]
tables:
  4:
    columns: [Parameter, Sensitivity index]
    rows:
      Lambda_v: [index-Lambda_v]
      Lambda_m: [index-Lambda_m]
      Lambda_f: [index-Lambda_f]
      beta_v: [index-beta_v]
      beta_h: [index-beta_h]
      mu_v: [index-mu_v]
      mu_m: [index-mu_m]
      mu_f: [index-mu_f]
      tau_m: [index-tau_m]
      tau_f: [index-tau_f]
      theta_m: [index-theta_m]
      theta_f: [index-theta_f]
      gamma: [index-gamma]
  5:
    columns: [Strategy, J at α = 0.95, J at α = 0.9718, J at α = 1]
    rows:
      "1: fumigation": [cost-1-at-0.95, cost-1-at-0.9718, cost-1-at-1]
      "2: prevention": [cost-2-at-0.95, cost-2-at-0.9718, cost-2-at-1]
      "3: both": [cost-3-at-0.95, cost-3-at-0.9718, cost-3-at-1]
  6:
    columns: [Strategy, Infections averted, Total cost, ICER, ICER recalculated]
    rows:
      "1: fumigation": [averted-1, cost-1-at-0.9718, [icer-1, own-icer-1], null]
      "2: prevention": [averted-2, cost-2-at-0.9718, [icer-2, own-icer-2], [icer-2-again, own-icer-2-again]]
      "3: both": [averted-3, cost-3-at-0.9718, [icer-3, own-icer-3], [icer-3, own-icer-3]]

claims:
  # Rates derived from the data
  - {id: life-male, where: Section 4, what: "Mean life expectancy, male", printed: "71.048",
     computed: "data_quantities.value[quantity=life_male]", expect: reproduced}
  - {id: death-rate-male, where: Table 3, what: "Death rate, male", printed: "0.0141",
     computed: "data_quantities.value[quantity=death_rate_male]", expect: reproduced}
  - {id: recruitment-male, where: Table 3, what: "Recruitment, male", printed: "328,323",
     computed: "data_quantities.value[quantity=recruitment_male]", expect: reproduced}
  - {id: fatality-male, where: Table 3, what: "Case fatality, male", printed: "0.0068",
     computed: "data_quantities.value[quantity=fatality_male]", settings: [death_years],
     needs: &deaths "The deaths by sex for 2021–2023 are missing. The paper's own counts would decide it.", expect: undetermined}
  - {id: life-female, where: Section 4, what: "Mean life expectancy, female", printed: "74.864",
     computed: "data_quantities.value[quantity=life_female]", expect: reproduced}
  - {id: death-rate-female, where: Table 3, what: "Death rate, female", printed: "0.0134",
     computed: "data_quantities.value[quantity=death_rate_female]", expect: reproduced}
  - {id: recruitment-female, where: Table 3, what: "Recruitment, female", printed: "301,673",
     computed: "data_quantities.value[quantity=recruitment_female]", expect: reproduced}
  - {id: fatality-female, where: Table 3, what: "Case fatality, female", printed: "0.0087",
     computed: "data_quantities.value[quantity=fatality_female]", settings: [death_years],
     needs: *deaths, expect: undetermined}
  - {id: death-rate-mosquito, where: Table 3, what: "Mosquito death rate, from a life of 25 days", printed: "14.6",
     computed: 365 / 25, expect: reproduced}

  # The fit
  - {id: estimate-order, where: Table 3, what: Fitted order, printed: "0.9718",
     computed: "estimates.estimate[parameter=order]", settings: [optimiser, step],
     needs: &script "The optimiser, its stopping rule and the Euler step are missing, and the data barely fix the
       parameters. The paper's fitting script would decide it.", expect: undetermined}
  - {id: estimate-Lambda_v, where: Table 3, what: Fitted Lambda_v, printed: "1e9",
     computed: "estimates.estimate[parameter=Lambda_v]", settings: [optimiser, step],
     needs: *script, expect: undetermined}
  - {id: estimate-beta_v, where: Table 3, what: Fitted beta_v, printed: "0.9997",
     computed: "estimates.estimate[parameter=beta_v]", settings: [optimiser, step],
     needs: *script, expect: undetermined}
  - {id: estimate-beta_h, where: Table 3, what: Fitted beta_h, printed: "1",
     computed: "estimates.estimate[parameter=beta_h]", settings: [optimiser, step],
     needs: *script, expect: undetermined}
  - {id: estimate-gamma, where: Table 3, what: Fitted gamma, printed: "0.9826",
     computed: "estimates.estimate[parameter=gamma]", settings: [optimiser, step],
     needs: *script, expect: undetermined}
  - {id: estimate-theta_m, where: Table 3, what: Fitted theta_m, printed: "0.0165",
     computed: "estimates.estimate[parameter=theta_m]", settings: [optimiser, step],
     needs: *script, expect: undetermined}
  - {id: estimate-theta_f, where: Table 3, what: Fitted theta_f, printed: "0.0010",
     computed: "estimates.estimate[parameter=theta_f]", settings: [optimiser, step],
     needs: *script, expect: undetermined}
  - {id: mape-male, where: Section 4, what: "MAPE at the printed values, male", printed: 4.32%,
     computed: "fit_errors.mape[variant=fit_start, parameters=stated, column=male]", settings: [I_v], expect: recovered}
  - {id: mape-female, where: Section 4, what: "MAPE at the printed values, female", printed: 4.50%,
     computed: "fit_errors.mape[variant=fit_start, parameters=stated, column=female]", settings: [I_v],
     expect: recovered}
  - {id: mape-mean, where: Section 4, what: "MAPE at the printed values, mean", printed: 4.41%,
     computed: "fit_errors.mape[variant=fit_start, parameters=stated, column=]", settings: [I_v], expect: recovered}

  # R0 and sensitivity, with each rate as it enters: raised to the order
  - id: r0-formula
    where: Section 5
    printed: The closed form is the spectral radius of the next-generation matrix.
    holds: formulas.formula[quantity=R0] == formulas.computed[quantity=R0]
    expect: reproduced
  - {id: index-Lambda_v, where: Table 4, what: Sensitivity to Lambda_v, printed: "0.50",
     computed: "sensitivity.index[parameter=Lambda_v]", expect: reproduced}
  - {id: index-Lambda_m, where: Table 4, what: Sensitivity to Lambda_m, printed: "-0.31",
     computed: "sensitivity.index[parameter=Lambda_m]", expect: reproduced}
  - {id: index-Lambda_f, where: Table 4, what: Sensitivity to Lambda_f, printed: "-0.19",
     computed: "sensitivity.index[parameter=Lambda_f]", expect: reproduced}
  - {id: index-beta_v, where: Table 4, what: Sensitivity to beta_v, printed: "0.50",
     computed: "sensitivity.index[parameter=beta_v]", expect: reproduced}
  - {id: index-beta_h, where: Table 4, what: Sensitivity to beta_h, printed: "0.50",
     computed: "sensitivity.index[parameter=beta_h]", expect: reproduced}
  - {id: index-mu_v, where: Table 4, what: Sensitivity to mu_v, printed: "-1.00",
     computed: "sensitivity.index[parameter=mu_v]", expect: reproduced}
  - {id: index-mu_m, where: Table 4, what: Sensitivity to mu_m, printed: "0.24",
     computed: "sensitivity.index[parameter=mu_m]", expect: reproduced}
  - {id: index-mu_f, where: Table 4, what: Sensitivity to mu_f, printed: "0.02",
     computed: "sensitivity.index[parameter=mu_f]", expect: reproduced}
  - {id: index-tau_m, where: Table 4, what: Sensitivity to tau_m, printed: "-0.04",
     computed: "sensitivity.index[parameter=tau_m]", expect: reproduced}
  - {id: index-tau_f, where: Table 4, what: Sensitivity to tau_f, printed: "-0.11",
     computed: "sensitivity.index[parameter=tau_f]", expect: reproduced}
  - {id: index-theta_m, where: Table 4, what: Sensitivity to theta_m, printed: "-0.09",
     computed: "sensitivity.index[parameter=theta_m]", expect: reproduced}
  - {id: index-theta_f, where: Table 4, what: Sensitivity to theta_f, printed: "-0.01",
     computed: "sensitivity.index[parameter=theta_f]", expect: reproduced}
  - {id: index-gamma, where: Table 4, what: Sensitivity to gamma, printed: "0.30",
     computed: "sensitivity.index[parameter=gamma]", expect: reproduced}
  - id: most-influential
    where: Section 5
    printed: μ_v, Λ_v, β_v, β_h, Λ_m and γ have the most influence on R0.
    holds: >-
      min(abs(sensitivity.index[parameter=mu_v]), abs(sensitivity.index[parameter=Lambda_v]),
      abs(sensitivity.index[parameter=beta_v]), abs(sensitivity.index[parameter=beta_h]),
      abs(sensitivity.index[parameter=Lambda_m]), abs(sensitivity.index[parameter=gamma])) >
      max(abs(sensitivity.index[parameter=Lambda_f]), abs(sensitivity.index[parameter=mu_m]),
      abs(sensitivity.index[parameter=mu_f]), abs(sensitivity.index[parameter=theta_m]),
      abs(sensitivity.index[parameter=theta_f]), abs(sensitivity.index[parameter=tau_m]),
      abs(sensitivity.index[parameter=tau_f]))
    expect: reproduced
  - id: gamma-females
    where: Figure 3
    what: Checked across the range of γ.
    printed: A larger γ gives more infected females.
    holds: >-
      runs.integral[scenario=gamma_25, order=0.9718, state=I_f] < runs.integral[scenario=gamma_50, order=0.9718,
      state=I_f] < runs.integral[scenario=gamma_75, order=0.9718, state=I_f] < runs.integral[scenario=gamma_100,
      order=0.9718, state=I_f]
    expect: reproduced
  - id: gamma-mosquitoes
    where: Figure 3
    what: Checked across the range of γ.
    printed: A larger γ gives more infected mosquitoes.
    holds: >-
      runs.integral[scenario=gamma_25, order=0.9718, state=I_v] < runs.integral[scenario=gamma_50, order=0.9718,
      state=I_v] < runs.integral[scenario=gamma_75, order=0.9718, state=I_v] < runs.integral[scenario=gamma_100,
      order=0.9718, state=I_v]
    expect: reproduced
  - id: gamma-males
    where: Figure 3
    what: Checked across the range of γ.
    printed: A larger γ gives more infected males.
    holds: >-
      runs.integral[scenario=gamma_25, order=0.9718, state=I_m] < runs.integral[scenario=gamma_50, order=0.9718,
      state=I_m] < runs.integral[scenario=gamma_75, order=0.9718, state=I_m] < runs.integral[scenario=gamma_100,
      order=0.9718, state=I_m]
    expect: reproduced

  # Optimal control
  - {id: cost-1-at-0.95, where: Table 5, what: "J, strategy 1, α = 0.95", printed: "1.33e6",
     computed: "strategies.objective[strategy=fumigation, order=0.95]", settings: &weights [A1, A2, A3, A4, A5, theta],
     cause: &product "It is matched by a total population with R_m × R_f in place of R_m + R_f, which dilutes
       transmission as people recover and so shrinks the epidemic.", expect: contradicted}
  - {id: cost-1-at-0.9718, where: Table 5, what: "J, strategy 1, α = 0.9718", printed: "2.20e6",
     computed: "strategies.objective[strategy=fumigation, order=0.9718]", settings: *weights,
     cause: *product, expect: contradicted}
  - {id: cost-1-at-1, where: Table 5, what: "J, strategy 1, α = 1", printed: "4.80e6",
     computed: "strategies.objective[strategy=fumigation, order=1]", settings: *weights,
     cause: *product, expect: contradicted}
  - {id: cost-2-at-0.95, where: Table 5, what: "J, strategy 2, α = 0.95", printed: "5.10e5",
     computed: "strategies.objective[strategy=prevention, order=0.95]", settings: *weights, expect: recovered}
  - {id: cost-2-at-0.9718, where: Table 5, what: "J, strategy 2, α = 0.9718", printed: "5.26e5",
     computed: "strategies.objective[strategy=prevention, order=0.9718]", settings: *weights, expect: recovered}
  - {id: cost-2-at-1, where: Table 5, what: "J, strategy 2, α = 1", printed: "5.51e5",
     computed: "strategies.objective[strategy=prevention, order=1]", settings: *weights, expect: recovered}
  - {id: cost-3-at-0.95, where: Table 5, what: "J, strategy 3, α = 0.95", printed: "5.09e5",
     computed: "strategies.objective[strategy=combined, order=0.95]", settings: *weights, expect: recovered}
  - {id: cost-3-at-0.9718, where: Table 5, what: "J, strategy 3, α = 0.9718", printed: "5.24e5",
     computed: "strategies.objective[strategy=combined, order=0.9718]", settings: *weights, expect: recovered}
  - {id: cost-3-at-1, where: Table 5, what: "J, strategy 3, α = 1", printed: "5.48e5",
     computed: "strategies.objective[strategy=combined, order=1]", settings: *weights, expect: recovered}
  - id: control-reduces
    where: Figures 4–6
    printed: Each strategy lowers the infectious mosquitoes, males and females at each order.
    holds:
      - >-
        courses.integral.max[order=0.95, run=controlled, state=I_v] < courses.integral.min[order=0.95, run=uncontrolled,
        state=I_v]
      - >-
        courses.integral.max[order=0.95, run=controlled, state=I_m] < courses.integral.min[order=0.95, run=uncontrolled,
        state=I_m]
      - >-
        courses.integral.max[order=0.95, run=controlled, state=I_f] < courses.integral.min[order=0.95, run=uncontrolled,
        state=I_f]
      - >-
        courses.integral.max[order=0.9718, run=controlled, state=I_v] < courses.integral.min[order=0.9718,
        run=uncontrolled, state=I_v]
      - >-
        courses.integral.max[order=0.9718, run=controlled, state=I_m] < courses.integral.min[order=0.9718,
        run=uncontrolled, state=I_m]
      - >-
        courses.integral.max[order=0.9718, run=controlled, state=I_f] < courses.integral.min[order=0.9718,
        run=uncontrolled, state=I_f]
      - >-
        courses.integral.max[order=1, run=controlled, state=I_v] < courses.integral.min[order=1, run=uncontrolled,
        state=I_v]
      - >-
        courses.integral.max[order=1, run=controlled, state=I_m] < courses.integral.min[order=1, run=uncontrolled,
        state=I_m]
      - >-
        courses.integral.max[order=1, run=controlled, state=I_f] < courses.integral.min[order=1, run=uncontrolled,
        state=I_f]
    settings: *weights
    expect: recovered
  - id: combined-lowest
    where: Section 8
    what: True of optima whatever the weights.
    printed: The combination has the lowest J at each order.
    holds:
      - >-
        strategies.objective[strategy=combined, order=0.95] <= strategies.objective.min[strategy=fumigation|prevention,
        order=0.95]
      - >-
        strategies.objective[strategy=combined, order=0.9718] <=
        strategies.objective.min[strategy=fumigation|prevention, order=0.9718]
      - >-
        strategies.objective[strategy=combined, order=1] <= strategies.objective.min[strategy=fumigation|prevention,
        order=1]
    expect: reproduced
  - id: cost-rises
    where: Section 8
    printed: J rises with the order under each strategy.
    holds:
      - >-
        strategies.objective[strategy=fumigation, order=0.95] < strategies.objective[strategy=fumigation, order=0.9718]
        < strategies.objective[strategy=fumigation, order=1]
      - >-
        strategies.objective[strategy=prevention, order=0.95] < strategies.objective[strategy=prevention, order=0.9718]
        < strategies.objective[strategy=prevention, order=1]
      - >-
        strategies.objective[strategy=combined, order=0.95] < strategies.objective[strategy=combined, order=0.9718] <
        strategies.objective[strategy=combined, order=1]
    settings: *weights
    expect: recovered
  - {id: averted-1, where: Table 6, what: "Averted, strategy 1", printed: "3.429684e5",
     computed: "strategies.averted[strategy=fumigation, order=0.9718]", settings: *weights,
     cause: *product, expect: contradicted}
  - id: averted-2
    where: Table 6
    what: Averted, strategy 2
    printed: "1.916542e6"
    computed: strategies.averted[strategy=prevention, order=0.9718]
    settings: *weights
    cause: *product
    evidence: >-
      With prevention at full effort this hardly depends on any omitted setting.
    expect: contradicted
  - {id: averted-3, where: Table 6, what: "Averted, strategy 3", printed: "1.916544e6",
     computed: "strategies.averted[strategy=combined, order=0.9718]", settings: *weights,
     cause: *product, expect: contradicted}
  - {id: icer-1, where: Table 6, what: "ICER, strategy 1", printed: "6.41",
     computed: "strategies.acer[strategy=fumigation, order=0.9718]", settings: *weights,
     cause: *product, expect: contradicted}
  - {id: icer-2, where: Table 6, what: "ICER, strategy 2 against 1", printed: "-1.06",
     computed: "(strategies.cost[strategy=prevention, order=0.9718] - strategies.cost[strategy=fumigation, order=0.9718]) / (strategies.averted[strategy=prevention, order=0.9718] - strategies.averted[strategy=fumigation, order=0.9718])",
     settings: *weights,
     cause: *product, expect: contradicted}
  - {id: icer-2-again, where: Table 6, what: "Recalculated ICER, strategy 2", printed: "0.27",
     computed: "strategies.acer[strategy=prevention, order=0.9718]", settings: *weights,
     cause: *product, expect: contradicted}
  - id: icer-3
    where: Table 6
    what: ICER, strategy 3 against 2
    printed: "-1.00"
    computed: >-
      (strategies.cost[strategy=combined, order=0.9718] - strategies.cost[strategy=prevention, order=0.9718]) /
      (strategies.averted[strategy=combined, order=0.9718] - strategies.averted[strategy=prevention, order=0.9718])
    settings: *weights
    same_as: own-icer-3
    evidence: The two strategies avert the same to within our numerical error, so the ratio carries no information.
    cause: &thousand A factor of 1,000 is missing from the ratio of the printed costs and effects.
    expect: contradicted
  - id: winner
    where: Section 9
    printed: Strategy 1 is removed, then strategy 2; the combination is the most cost-effective.
    holds:
      - icer.removed_in[strategy=fumigation, order=0.9718] == 1
      - icer.strategy.count[strategy=combined, chosen=true, order=0.9718] == 1
    settings: *weights
    evidence: >-
      The combination wins by its cost alone, which is {strategies.cost[strategy=prevention, order=0.9718] -
      strategies.cost[strategy=combined, order=0.9718]:4} lower. The paper has it avert more too, but the difference is
      {strategies.averted[strategy=combined, order=0.9718] - strategies.averted[strategy=prevention, order=0.9718]:1}.
      It is {strategies.averted[variant=as_run, strategy=combined, order=0.9718] - strategies.averted[variant=as_run,
      strategy=prevention, order=0.9718]:2} as run, and {departure_strategies.averted[departure=early_stop,
      strategy=combined] - departure_strategies.averted[departure=early_stop, strategy=prevention]:1} once that sweep is
      left to settle.
    cause: >-
      The printed lead in infections averted is matched by a sweep that stops early.
    expect: recovered

  # The paper's own arithmetic
  - {id: own-mape, where: Section 4, what: Mean of the two printed errors, printed: 4.41%,
     computed: (male + female) / 2, given: {male: "4.32", female: "4.50"}, expect: reproduced}
  - {id: own-icer-1, where: Table 6, what: ICER 1 from the printed cost and effect, printed: "6.41", computed: C1 / E1,
     given: &table6 {C1: "2.20e6", C2: "5.26e5", C3: "5.24e5", E1: "3.429684e5", E2: "1.916542e6", E3: "1.916544e6"},
     expect: reproduced}
  - {id: own-icer-2, where: Table 6, what: ICER 2 from the printed costs and effects, printed: "-1.06",
     computed: (C2 - C1) / (E2 - E1), given: *table6, expect: reproduced}
  - {id: own-icer-2-again, where: Table 6, what: Recalculated ICER 2 from the printed cost and effect, printed: "0.27",
     computed: C2 / E2, given: *table6, expect: reproduced}
  - id: own-icer-3
    where: Table 6
    what: ICER 3 from the printed costs and effects, in both columns
    printed: "-1.00"
    computed: (C3 - C2) / (E3 - E2)
    given: *table6
    evidence: The costs differ by {C3 - C2} and the effects by {E3 - E2}. The sign, and so the ranking, is unaffected.
    cause: *thousand
    expect: contradicted
  - id: own-optimum-at-0.95
    where: Table 5
    printed: "The printed costs at α = 0.95 can be optima: both controls cost no more than either alone."
    holds: C3 <= min(C1, C2)
    given: {C1: "1.33e6", C2: "5.10e5", C3: "5.09e5"}
    expect: reproduced
  - id: own-optimum-at-0.9718
    where: Table 5
    printed: "The printed costs at α = 0.9718 can be optima: both controls cost no more than either alone."
    holds: C3 <= min(C1, C2)
    given: {C1: "2.20e6", C2: "5.26e5", C3: "5.24e5"}
    expect: reproduced
  - id: own-optimum-at-1
    where: Table 5
    printed: "The printed costs at α = 1 can be optima: both controls cost no more than either alone."
    holds: C3 <= min(C1, C2)
    given: {C1: "4.80e6", C2: "5.51e5", C3: "5.48e5"}
    expect: reproduced
