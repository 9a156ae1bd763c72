format: 1

findings:
  - >-
    R0 and the sensitivity indices reproduce, and the errors of the fit nearly do. The costs, averted infections and the
    choice of the combined strategy follow once the omitted horizon and an initial number of infectious mosquitoes other
    than the stated one are inferred.
  - >-
    The data do not fix the parameters: a refit has {100 * (1 - fit_errors.sse[parameters=refitted, column=] /
    fit_errors.sse[parameters=stated, column=])}% less squared error and R0 = {fit_errors.r0[parameters=refitted,
    column=]}, against the printed {printed:r0}.
  - >-
    Table 7 prints a last ICER of {printed:own-icer-3} where the model gives {icer.first_round[strategy=combined]}. The
    ranking is unaffected.

recovered:
  - settings: I_v
    inferred_from: [cost-1, cost-2, cost-3]
    instead: stated
  - settings: horizon
    inferred_from: [cost-1, cost-2, cost-3]
    instead: longer
  - settings: zeta
    inferred_from: averted-zeta
    instead: base
    replaces: zeta

slips:
  - where: Introduction
    what: The data are said to end in 2020, and elsewhere in 2023. The series to 2023 is used.
  - where: Optimal control problem
    what: The parameters are referred to Table 3; they are in Table 2.
  - where: Text on Table 4
    what: The case with no endemic state is called case 1; it is case 9.
  - where: Adjoint equations
    what: The equation for S_f has the male death rate. The derived one has the female rate.
    extraction: true

claims:
  # Rates derived from the data
  - {id: life-male, where: Parameter estimation, what: "Mean life expectancy, male", printed: "71.048",
     computed: "data_quantities.value[quantity=life_male]", expect: reproduced}
  - {id: death-rate-male, where: Table 2, what: "Death rate, male", printed: "0.0141",
     computed: "data_quantities.value[quantity=death_rate_male]", expect: reproduced}
  - {id: recruitment-male, where: Table 2, what: "Recruitment, male", printed: "328,323",
     computed: "data_quantities.value[quantity=recruitment_male]", expect: reproduced}
  - {id: fatality-male, where: Table 2, what: "Case fatality, male", printed: "0.0068",
     computed: "data_quantities.value[quantity=fatality_male]", settings: [death_years], expect: undetermined}
  - {id: life-female, where: Parameter estimation, what: "Mean life expectancy, female", printed: "74.864",
     computed: "data_quantities.value[quantity=life_female]", expect: reproduced}
  - {id: death-rate-female, where: Table 2, what: "Death rate, female", printed: "0.0134",
     computed: "data_quantities.value[quantity=death_rate_female]", expect: reproduced}
  - {id: recruitment-female, where: Table 2, what: "Recruitment, female", printed: "301,673",
     computed: "data_quantities.value[quantity=recruitment_female]", expect: reproduced}
  - {id: fatality-female, where: Table 2, what: "Case fatality, female", printed: "0.0087",
     computed: "data_quantities.value[quantity=fatality_female]", settings: [death_years], expect: undetermined}
  - {id: death-rate-mosquito, where: Table 2, what: "Mosquito death rate, from a life of 25 days", printed: "14.6",
     computed: 365 / 25, expect: reproduced}

  # The fit
  - {id: estimate-Lambda_v, where: Table 2, what: Fitted Lambda_v, printed: "9e8",
     computed: "estimates.estimate[parameter=Lambda_v]", settings: [optimiser], expect: undetermined}
  - {id: estimate-beta_v, where: Table 2, what: Fitted beta_v, printed: "1.3819",
     computed: "estimates.estimate[parameter=beta_v]", settings: [optimiser], expect: undetermined}
  - {id: estimate-beta_h, where: Table 2, what: Fitted beta_h, printed: "1.5471",
     computed: "estimates.estimate[parameter=beta_h]", settings: [optimiser], expect: undetermined}
  - {id: estimate-gamma, where: Table 2, what: Fitted gamma, printed: "0.7784",
     computed: "estimates.estimate[parameter=gamma]", settings: [optimiser], expect: undetermined}
  - {id: estimate-theta_m, where: Table 2, what: Fitted theta_m, printed: "0.1547",
     computed: "estimates.estimate[parameter=theta_m]", settings: [optimiser], expect: undetermined}
  - {id: estimate-theta_f, where: Table 2, what: Fitted theta_f, printed: "0.0975",
     computed: "estimates.estimate[parameter=theta_f]", settings: [optimiser], expect: undetermined}
  - {id: mape-male, where: Parameter estimation, what: "MAPE at the printed values, male", printed: 4.28%,
     computed: "fit_errors.mape[parameters=stated, column=male]", expect: reproduced}
  - {id: mape-female, where: Parameter estimation, what: "MAPE at the printed values, female", printed: 4.66%,
     computed: "fit_errors.mape[parameters=stated, column=female]", expect: undetermined}
  - {id: mape-mean, where: Parameter estimation, what: "MAPE at the printed values, mean", printed: 4.47%,
     computed: "fit_errors.mape[parameters=stated, column=]", expect: undetermined}

  # R0, equilibria and theorems
  - {id: r0, where: Conclusion, what: R0, printed: "1.0959", computed: r0.r0, expect: reproduced}
  - id: r0-formula
    where: Equation (3)
    printed: The closed form is the spectral radius of the next-generation matrix.
    holds: formulas.formula[quantity=R0] == formulas.computed[quantity=R0]
    expect: reproduced
  - id: disease-free-state
    where: Stability analysis
    printed: The disease-free state has each population at recruitment over death rate.
    holds:
      - formulas.formula[state=S_v] == formulas.computed[state=S_v]
      - formulas.formula[state=S_m] == formulas.computed[state=S_m]
      - formulas.formula[state=S_f] == formulas.computed[state=S_f]
    expect: reproduced
  - id: endemic
    where: Conclusion
    printed: Dengue stays endemic at the fitted values.
    holds:
      - r0.r0 > 1
      - stability.stable.count[equilibrium=endemic, stable=true] == 1
    expect: reproduced
  - id: positive
    where: Theorem 2.1
    what: Checked numerically, at the paper's values.
    printed: Solutions stay non-negative.
    holds: runs.lowest.min >= 0
    expect: reproduced
  - id: theorem-4.1
    where: Theorem 4.1
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: The disease-free state is locally stable below R0 = 1 and unstable above.
    holds:
      - threshold.draw.count[side=below, disease_free_stable=true] == threshold.draw.count[side=below] > 0
      - threshold.draw.count[side=above, disease_free_stable=false] == threshold.draw.count[side=above] > 0
    expect: reproduced
  - id: theorem-4.2
    where: Theorem 4.2
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: Without dengue deaths, the disease-free state attracts every start below R0 = 1.
    holds: >-
      threshold.draw.count[variant=no_deaths, side=below, attracts=true] == threshold.draw.count[variant=no_deaths,
      side=below] > 0
    expect: reproduced
  - id: theorem-4.3
    where: Theorem 4.3
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: There is an endemic state whenever R0 is above 1.
    holds:
      - threshold.endemic.min[side=above] >= 1
    expect: reproduced
  - id: theorem-4.4
    where: Theorem 4.4
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: Without dengue deaths there is one endemic state above R0 = 1 and none below.
    holds:
      - >-
        threshold.draw.count[variant=no_deaths, side=above, endemic=1] == threshold.draw.count[variant=no_deaths,
        side=above] > 0
      - threshold.endemic.max[variant=no_deaths, side=below] == 0
    expect: reproduced
  - id: theorem-4.5
    where: Theorem 4.5
    what: Checked numerically, at the paper's values and on a seeded sample.
    printed: Without dengue deaths, the endemic state attracts every infected start above R0 = 1.
    holds: >-
      threshold.draw.count[variant=no_deaths, side=above, attracts=true] == threshold.draw.count[variant=no_deaths,
      side=above] > 0
    expect: reproduced
  - id: quartic
    where: Equation (12)
    what: Derived from the model, at the paper's values.
    printed: The endemic force of infection solves a quartic whose last coefficient has the sign of 1 − R0².
    holds:
      - polynomial.degree == 4
      - polynomial.c4 * (1 - r0.r0^2) > 0
    expect: reproduced
  - id: quadratic
    where: Equation (13)
    what: Derived from the model, at the paper's values.
    printed: Without dengue deaths it solves a quadratic.
    holds: polynomial.degree[variant=no_deaths] == 2
    expect: reproduced

  # Descartes' rule
  - id: descartes-1
    where: Table 3
    printed: "Case 1: the number of positive roots is 1."
    holds:
      - descartes.fewest_roots[signs=++++-] == 1
      - descartes.most_roots[signs=++++-] == 1
    expect: reproduced
  - id: descartes-2
    where: Table 3
    printed: "Case 2: the number of positive roots is 1."
    holds:
      - descartes.fewest_roots[signs=+++--] == 1
      - descartes.most_roots[signs=+++--] == 1
    expect: reproduced
  - id: descartes-3
    where: Table 3
    printed: "Case 3: the number of positive roots is 1 or 3."
    holds:
      - descartes.fewest_roots[signs=++-+-] == 1
      - descartes.most_roots[signs=++-+-] == 3
    expect: reproduced
  - id: descartes-4
    where: Table 3
    printed: "Case 4: the number of positive roots is 1."
    holds:
      - descartes.fewest_roots[signs=++---] == 1
      - descartes.most_roots[signs=++---] == 1
    expect: reproduced
  - id: descartes-5
    where: Table 3
    printed: "Case 5: the number of positive roots is 1 or 3."
    holds:
      - descartes.fewest_roots[signs=+-++-] == 1
      - descartes.most_roots[signs=+-++-] == 3
    expect: reproduced
  - id: descartes-6
    where: Table 3
    printed: "Case 6: the number of positive roots is 1 or 3."
    holds:
      - descartes.fewest_roots[signs=+-+--] == 1
      - descartes.most_roots[signs=+-+--] == 3
    expect: reproduced
  - id: descartes-7
    where: Table 3
    printed: "Case 7: the number of positive roots is 1 or 3."
    holds:
      - descartes.fewest_roots[signs=+--+-] == 1
      - descartes.most_roots[signs=+--+-] == 3
    expect: reproduced
  - id: descartes-8
    where: Table 3
    printed: "Case 8: the number of positive roots is 1."
    holds:
      - descartes.fewest_roots[signs=+----] == 1
      - descartes.most_roots[signs=+----] == 1
    expect: reproduced
  - id: descartes-9
    where: Table 4
    printed: "Case 9: the number of positive roots is 0."
    holds:
      - descartes.fewest_roots[signs=+++++] == 0
      - descartes.most_roots[signs=+++++] == 0
    expect: reproduced
  - id: descartes-10
    where: Table 4
    printed: "Case 10: the number of positive roots is 0 or 2."
    holds:
      - descartes.fewest_roots[signs=+++-+] == 0
      - descartes.most_roots[signs=+++-+] == 2
    expect: reproduced
  - id: descartes-11
    where: Table 4
    printed: "Case 11: the number of positive roots is 0 or 2."
    holds:
      - descartes.fewest_roots[signs=++-++] == 0
      - descartes.most_roots[signs=++-++] == 2
    expect: reproduced
  - id: descartes-12
    where: Table 4
    printed: "Case 12: the number of positive roots is 0 or 2."
    holds:
      - descartes.fewest_roots[signs=++--+] == 0
      - descartes.most_roots[signs=++--+] == 2
    expect: reproduced
  - id: descartes-13
    where: Table 4
    printed: "Case 13: the number of positive roots is 0 or 2."
    holds:
      - descartes.fewest_roots[signs=+-+++] == 0
      - descartes.most_roots[signs=+-+++] == 2
    expect: reproduced
  - id: descartes-14
    where: Table 4
    printed: "Case 14: the number of positive roots is 0 or 2 or 4."
    holds:
      - descartes.fewest_roots[signs=+-+-+] == 0
      - descartes.most_roots[signs=+-+-+] == 4
    expect: reproduced
  - id: descartes-15
    where: Table 4
    printed: "Case 15: the number of positive roots is 0 or 2."
    holds:
      - descartes.fewest_roots[signs=+--++] == 0
      - descartes.most_roots[signs=+--++] == 2
    expect: reproduced
  - id: descartes-16
    where: Table 4
    printed: "Case 16: the number of positive roots is 0 or 2."
    holds:
      - descartes.fewest_roots[signs=+---+] == 0
      - descartes.most_roots[signs=+---+] == 2
    expect: reproduced

  # Sensitivity
  - {id: index-Lambda_v, where: Table 5, what: Sensitivity to Lambda_v, printed: "0.5000",
     computed: "sensitivity.index[parameter=Lambda_v]", expect: reproduced}
  - {id: index-Lambda_hm, where: Table 5, what: Sensitivity to Lambda_hm, printed: "-0.2709",
     computed: "sensitivity.index[parameter=Lambda_hm]", expect: reproduced}
  - {id: index-Lambda_hf, where: Table 5, what: Sensitivity to Lambda_hf, printed: "-0.2291",
     computed: "sensitivity.index[parameter=Lambda_hf]", expect: reproduced}
  - {id: index-beta_v, where: Table 5, what: Sensitivity to beta_v, printed: "0.5000",
     computed: "sensitivity.index[parameter=beta_v]", expect: reproduced}
  - {id: index-beta_h, where: Table 5, what: Sensitivity to beta_h, printed: "0.5000",
     computed: "sensitivity.index[parameter=beta_h]", expect: reproduced}
  - {id: index-gamma, where: Table 5, what: Sensitivity to gamma, printed: "0.2625",
     computed: "sensitivity.index[parameter=gamma]", expect: reproduced}
  - {id: index-mu_hm, where: Table 5, what: Sensitivity to mu_hm, printed: "0.2518",
     computed: "sensitivity.index[parameter=mu_hm]", expect: reproduced}
  - {id: index-mu_hf, where: Table 5, what: Sensitivity to mu_hf, printed: "0.1997",
     computed: "sensitivity.index[parameter=mu_hf]", expect: reproduced}
  - {id: index-theta_m, where: Table 5, what: Sensitivity to theta_m, printed: "-0.2093",
     computed: "sensitivity.index[parameter=theta_m]", expect: reproduced}
  - {id: index-theta_f, where: Table 5, what: Sensitivity to theta_f, printed: "-0.2140",
     computed: "sensitivity.index[parameter=theta_f]", expect: reproduced}
  - {id: index-tau_m, where: Table 5, what: Sensitivity to tau_m, printed: "-0.0092",
     computed: "sensitivity.index[parameter=tau_m]", expect: reproduced}
  - {id: index-tau_f, where: Table 5, what: Sensitivity to tau_f, printed: "-0.0191",
     computed: "sensitivity.index[parameter=tau_f]", expect: reproduced}
  - id: index-mu_v
    where: Table 5
    what: Sensitivity to mu_v
    printed: "-10,000"
    computed: sensitivity.index[parameter=mu_v]
    extraction: true
    evidence: The digits are those of −1.0000.
    expect: undetermined
  - id: most-influential
    where: Sensitivity analysis
    printed: μ_v, Λ_v, β_v, β_h and Λ_hm have the most influence on R0.
    holds: >-
      min(abs(sensitivity.index[parameter=mu_v]), abs(sensitivity.index[parameter=Lambda_v]),
      abs(sensitivity.index[parameter=beta_v]), abs(sensitivity.index[parameter=beta_h]),
      abs(sensitivity.index[parameter=Lambda_hm])) > max(abs(sensitivity.index[parameter=Lambda_hf]),
      abs(sensitivity.index[parameter=gamma]), abs(sensitivity.index[parameter=mu_hm]),
      abs(sensitivity.index[parameter=mu_hf]), abs(sensitivity.index[parameter=theta_m]),
      abs(sensitivity.index[parameter=theta_f]), abs(sensitivity.index[parameter=tau_m]),
      abs(sensitivity.index[parameter=tau_f]))
    expect: reproduced
  - id: contour-directions
    where: Figure 4
    printed: R0 rises with β_v and β_h, and falls with μ_v and Λ_hm.
    holds:
      - sensitivity.index.min[parameter=beta_v|beta_h] > 0
      - sensitivity.index.max[parameter=mu_v|Lambda_hm] < 0
    expect: reproduced

  # Optimal control
  - id: control-reduces
    where: Figure 5
    printed: Each strategy lowers the infectious mosquitoes, males and females.
    holds:
      - courses.integral.max[run=controlled, state=I_v] < courses.integral.min[run=uncontrolled, state=I_v]
      - courses.integral.max[run=controlled, state=I_m] < courses.integral.min[run=uncontrolled, state=I_m]
      - courses.integral.max[run=controlled, state=I_f] < courses.integral.min[run=uncontrolled, state=I_f]
    settings: &run [I_v, horizon]
    expect: recovered
  - {id: averted-1, where: Table 6, what: "Averted, strategy 1", printed: "1.3661e4",
     computed: "strategies.averted[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: averted-2, where: Table 6, what: "Averted, strategy 2", printed: "1.4328e5",
     computed: "strategies.averted[strategy=prevention]", settings: *run, expect: recovered}
  - {id: averted-3, where: Table 6, what: "Averted, strategy 3", printed: "1.4386e5",
     computed: "strategies.averted[strategy=combined]", settings: *run, expect: recovered}
  - {id: cost-1, where: Table 6, what: "Cost, strategy 1", printed: "429,440",
     computed: "strategies.cost[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: cost-2, where: Table 6, what: "Cost, strategy 2", printed: "336,550",
     computed: "strategies.cost[strategy=prevention]", settings: *run, expect: recovered}
  - {id: cost-3, where: Table 6, what: "Cost, strategy 3", printed: "335,160",
     computed: "strategies.cost[strategy=combined]", settings: *run, expect: recovered}
  - {id: iar-1, where: Table 6, what: "IAR, strategy 1", printed: "0.0451",
     computed: "strategies.iar[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: iar-2, where: Table 6, what: "IAR, strategy 2", printed: "0.6564",
     computed: "strategies.iar[strategy=prevention]", settings: *run, expect: recovered}
  - {id: iar-3, where: Table 6, what: "IAR, strategy 3", printed: "0.6599",
     computed: "strategies.iar[strategy=combined]", settings: *run, expect: recovered}
  - {id: acer-1, where: Table 6, what: "ACER, strategy 1", printed: "31.435",
     computed: "strategies.acer[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: acer-2, where: Table 6, what: "ACER, strategy 2", printed: "2.348",
     computed: "strategies.acer[strategy=prevention]", settings: *run, expect: recovered}
  - {id: acer-3, where: Table 6, what: "ACER, strategy 3", printed: "2.330",
     computed: "strategies.acer[strategy=combined]", settings: *run, expect: recovered}
  - {id: icer-1, where: Table 7, what: "ICER, strategy 1", printed: "31.435",
     computed: "icer.first_round[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: icer-2, where: Table 7, what: "ICER, strategy 2", printed: "-0.717",
     computed: "icer.first_round[strategy=prevention]", settings: *run, expect: recovered}
  - {id: icer-2-again, where: Table 7, what: "Recalculated ICER, strategy 2", printed: "2.349",
     computed: "icer.second_round[strategy=prevention]", settings: *run, expect: recovered}
  - id: iar-acer-ranking
    where: Cost effectiveness analysis
    printed: Strategies 2 and 3 beat strategy 1 on IAR and on ACER.
    holds:
      - strategies.iar.min[strategy=prevention|combined] > strategies.iar[strategy=fumigation]
      - strategies.acer.max[strategy=prevention|combined] < strategies.acer[strategy=fumigation]
    settings: *run
    expect: recovered
  - id: winner
    where: Cost effectiveness analysis
    printed: Strategy 1 is removed, then strategy 2; the combination is the most cost-effective.
    holds:
      - icer.removed_in[strategy=fumigation] == 1
      - icer.strategy.count[strategy=combined, chosen=true] == 1
    settings: *run
    expect: recovered
  - id: averted-zeta
    where: Figure 7
    what: Averted with extra protection of males
    printed: "1.5247e5"
    computed: strategies.averted[variant=zeta, strategy=combined]
    settings: [zeta, I_v, horizon]
    evidence: >-
      This is counted against the run without ζ. Against its own uncontrolled run it is {runs.integral.sum[variant=zeta,
      state=I_m|I_f] - strategies.burden[variant=zeta]}, since ζ protects males at no cost.
    expect: recovered
  - id: zeta-averts-more
    where: Figure 7
    printed: Extra protection of males averts more than equal prevention.
    holds: strategies.averted[variant=zeta, strategy=combined] > strategies.averted[strategy=combined]
    settings: [zeta, I_v, horizon]
    expect: recovered

  # The paper's own arithmetic
  - {id: own-mape, where: Parameter estimation, what: Mean of the two printed errors, printed: 4.47%,
     computed: (male + female) / 2, given: {male: "4.28", female: "4.66"}, expect: reproduced}
  - {id: own-acer-1, where: Table 6, what: ACER 1 from the printed cost and effect, printed: "31.435",
     computed: C1 / E1,
     given: &table6 {C1: "429,440", C2: "336,550", C3: "335,160", E1: "1.3661e4", E2: "1.4328e5", E3: "1.4386e5"},
     expect: reproduced}
  - id: own-acer-2
    where: Table 6
    what: ACER 2 from the printed cost and effect
    printed: "2.348"
    computed: C2 / E2
    given: *table6
    evidence: Table 7 has {printed:own-icer-2-again} for the same ratio.
    expect: contradicted
  - {id: own-acer-3, where: Table 6, what: ACER 3 from the printed cost and effect, printed: "2.330", computed: C3 / E3,
     given: *table6, expect: reproduced}
  - id: own-cost-1
    where: Table 7
    what: Cost of strategy 1, against Table 6
    printed: "492,440"
    computed: C1
    given: *table6
    evidence: Two digits are swapped. The ratios beside it follow from the value in Table 6.
    expect: contradicted
  - {id: own-icer-1, where: Table 7, what: ICER 1 from Table 6, printed: "31.435", computed: C1 / E1, given: *table6,
     expect: reproduced}
  - {id: own-icer-2, where: Table 7, what: ICER 2 from Table 6, printed: "-0.717", computed: (C2 - C1) / (E2 - E1),
     given: *table6, expect: reproduced}
  - {id: own-icer-2-again, where: Table 7, what: Recalculated ICER 2 from Table 6, printed: "2.349", computed: C2 / E2,
     given: *table6, expect: reproduced}
  - id: own-icer-3
    where: Table 7
    what: ICER 3 from Table 6, in both columns
    printed: "-0.240"
    computed: (C3 - C2) / (E3 - E2)
    given: *table6
    evidence: >-
      The printed ratio is a tenth of that. The model gives {icer.first_round[strategy=combined]}. The sign, and so the
      ranking, is unaffected.
    expect: contradicted
  - id: own-optimum
    where: Table 6
    printed: "The printed costs can be optima: both controls cost no more than either alone."
    holds: C3 <= min(C1, C2)
    given: *table6
    expect: reproduced
