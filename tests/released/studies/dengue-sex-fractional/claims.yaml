format: 1

findings:
  - The sensitivity indices reproduce, and the errors of the fit do once its initial state is inferred.
  - >-
    All the weights are omitted. One inferred set gives the costs of strategies 2 and 3, but not those of fumigation
    alone: {strategies.objective[strategy=fumigation, order=1]} against the printed {printed:cost-1-at-1} at integer
    order. A bounded search finds no setting that does.
  - >-
    The averted infections are not reproduced: {strategies.averted[strategy=prevention, order=0.9718]} for prevention,
    against the printed {printed:averted-2}. The gap is unexplained.

recovered:
  - settings: I_v
    inferred_from: mape-male
    instead: base
    replaces: fit_start
  - settings: [A1, A2, A3, A4, A5, theta]
    inferred_from: [cost-2-at-0.95, cost-2-at-0.9718, cost-2-at-1, cost-3-at-0.95, cost-3-at-0.9718, cost-3-at-1]
    instead: other_weights

search: [cost-1-at-0.95, cost-1-at-0.9718, cost-1-at-1]

slips:
  - where: Adjoint equations
    what: >-
      They have the sign of −∂H/∂x, which belongs to a forward derivative, under a right-sided operator. The derived
      equations have +∂H/∂x.
  - where: Hamiltonian
    what: The λ6 term has S_f where the model has I_f. The Hamiltonian here is built from the model.
    extraction: true

claims:
  # Rates derived from the data
  - {id: life-male, where: Section 4, what: "Mean life expectancy, male", printed: "71.048",
     computed: "data_quantities.value[quantity=life_male]", expect: reproduced}
  - {id: death-rate-male, where: Table 3, what: "Death rate, male", printed: "0.0141",
     computed: "data_quantities.value[quantity=death_rate_male]", expect: reproduced}
  - {id: recruitment-male, where: Table 3, what: "Recruitment, male", printed: "328,323",
     computed: "data_quantities.value[quantity=recruitment_male]", expect: reproduced}
  - {id: fatality-male, where: Table 3, what: "Case fatality, male", printed: "0.0068",
     computed: "data_quantities.value[quantity=fatality_male]", settings: [death_years], expect: undetermined}
  - {id: life-female, where: Section 4, what: "Mean life expectancy, female", printed: "74.864",
     computed: "data_quantities.value[quantity=life_female]", expect: reproduced}
  - {id: death-rate-female, where: Table 3, what: "Death rate, female", printed: "0.0134",
     computed: "data_quantities.value[quantity=death_rate_female]", expect: reproduced}
  - {id: recruitment-female, where: Table 3, what: "Recruitment, female", printed: "301,673",
     computed: "data_quantities.value[quantity=recruitment_female]", expect: reproduced}
  - {id: fatality-female, where: Table 3, what: "Case fatality, female", printed: "0.0087",
     computed: "data_quantities.value[quantity=fatality_female]", settings: [death_years], expect: undetermined}
  - {id: death-rate-mosquito, where: Table 3, what: "Mosquito death rate, from a life of 25 days", printed: "14.6",
     computed: 365 / 25, expect: reproduced}

  # The fit
  - {id: estimate-order, where: Table 3, what: Fitted order, printed: "0.9718",
     computed: "estimates.estimate[parameter=order]", settings: [optimiser, step], expect: undetermined}
  - {id: estimate-Lambda_v, where: Table 3, what: Fitted Lambda_v, printed: "1e9",
     computed: "estimates.estimate[parameter=Lambda_v]", settings: [optimiser, step], expect: undetermined}
  - {id: estimate-beta_v, where: Table 3, what: Fitted beta_v, printed: "0.9997",
     computed: "estimates.estimate[parameter=beta_v]", settings: [optimiser, step], expect: undetermined}
  - {id: estimate-beta_h, where: Table 3, what: Fitted beta_h, printed: "1",
     computed: "estimates.estimate[parameter=beta_h]", settings: [optimiser, step], expect: undetermined}
  - {id: estimate-gamma, where: Table 3, what: Fitted gamma, printed: "0.9826",
     computed: "estimates.estimate[parameter=gamma]", settings: [optimiser, step], expect: undetermined}
  - {id: estimate-theta_m, where: Table 3, what: Fitted theta_m, printed: "0.0165",
     computed: "estimates.estimate[parameter=theta_m]", settings: [optimiser, step], expect: undetermined}
  - {id: estimate-theta_f, where: Table 3, what: Fitted theta_f, printed: "0.0010",
     computed: "estimates.estimate[parameter=theta_f]", settings: [optimiser, step], expect: undetermined}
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
     expect: undetermined}
  - {id: cost-1-at-0.9718, where: Table 5, what: "J, strategy 1, α = 0.9718", printed: "2.20e6",
     computed: "strategies.objective[strategy=fumigation, order=0.9718]", settings: *weights, expect: undetermined}
  - {id: cost-1-at-1, where: Table 5, what: "J, strategy 1, α = 1", printed: "4.80e6",
     computed: "strategies.objective[strategy=fumigation, order=1]", settings: *weights, expect: undetermined}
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
     computed: "strategies.averted[strategy=fumigation, order=0.9718]", settings: *weights, expect: undetermined}
  - id: averted-2
    where: Table 6
    what: Averted, strategy 2
    printed: "1.916542e6"
    computed: strategies.averted[strategy=prevention, order=0.9718]
    settings: *weights
    evidence: >-
      With prevention at full effort this rests on no omitted setting. It implies a smaller uncontrolled epidemic than
      the printed parameters give.
    expect: undetermined
  - {id: averted-3, where: Table 6, what: "Averted, strategy 3", printed: "1.916544e6",
     computed: "strategies.averted[strategy=combined, order=0.9718]", settings: *weights, expect: undetermined}
  - {id: icer-1, where: Table 6, what: "ICER, strategy 1", printed: "6.41",
     computed: "strategies.acer[strategy=fumigation, order=0.9718]", settings: *weights, expect: undetermined}
  - {id: icer-2, where: Table 6, what: "ICER, strategy 2 against 1", printed: "-1.06",
     computed: "(strategies.cost[strategy=prevention, order=0.9718] - strategies.cost[strategy=fumigation, order=0.9718]) / (strategies.averted[strategy=prevention, order=0.9718] - strategies.averted[strategy=fumigation, order=0.9718])",
     settings: *weights, expect: undetermined}
  - {id: icer-2-again, where: Table 6, what: "Recalculated ICER, strategy 2", printed: "0.27",
     computed: "strategies.acer[strategy=prevention, order=0.9718]", settings: *weights, expect: undetermined}
  - id: winner
    where: Section 9
    printed: Strategy 1 is removed, then strategy 2; the combination is the most cost-effective.
    holds:
      - icer.removed_in[strategy=fumigation, order=0.9718] == 1
      - icer.strategy.count[strategy=combined, chosen=true, order=0.9718] == 1
    settings: *weights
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
