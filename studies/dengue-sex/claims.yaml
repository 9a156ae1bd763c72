format: 1

summary: >-
  The results hold. Each cost and effect in Table 6 is matched by a textbook sweep that stops early, from an initial state
  other than the stated one, and the true optima differ by at most {100 * (strategies.averted[strategy=fumigation] /
  strategies.averted[variant=as_run, strategy=fumigation] - 1):2}%. The data do not fix the fitted parameters.
recommendation:
  text: Combine fumigation with prevention.
  claims: [winner]
  reason: >-
    At the true optima the combination costs {strategies.cost[strategy=prevention] - strategies.cost[strategy=combined]}
    less than prevention alone and averts {strategies.averted[strategy=combined] -
    strategies.averted[strategy=prevention]} more person-years of infection.
key_figure: 5

findings:
  - >-
    R0 and the sensitivity indices reproduce, and the errors of the fit nearly do. The costs, averted infections and the
    choice of the combined strategy follow once the omitted horizon and an initial number of infectious mosquitoes other
    than the stated one are inferred.
  - >-
    Every digit of the costs, averted infections and IARs is matched by the textbook sweep, stopped at a change of 0.1%.
    Fumigation averts {strategies.averted[variant=as_run, strategy=fumigation]} as run, and
    {strategies.averted[strategy=fumigation]} at the optimum.
  - >-
    The data do not fix the parameters: a refit has {100 * (1 - fit_errors.sse[parameters=refitted, column=] /
    fit_errors.sse[parameters=stated, column=]):2}% less squared error and R0 = {fit_errors.r0[parameters=refitted,
    column=]}, against the printed {printed:r0}.
  - >-
    Table 7 prints a last ICER of {printed:own-icer-3} where the model gives {icer.first_round[strategy=combined]}. The
    ranking is unaffected.

recovered:
  - settings: I_v
    inferred_from: [cost-1, cost-2, cost-3]
    instead: stated
  - settings: I_v
    inferred_from: [cost-1, cost-2, cost-3]
    instead: zeta_stated
    replaces: zeta
  - settings: horizon
    inferred_from: [cost-1, cost-2, cost-3]
    instead: longer
  - settings: horizon
    inferred_from: [cost-1, cost-2, cost-3]
    instead: zeta_longer
    replaces: zeta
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

derivations:
  - where: Equation (3)
    define: &exits
      m1: theta_m + tau_m + mu_hm
      m2: theta_f + tau_f + mu_hf
    r0: >-
      sqrt(beta_h * beta_v * Lambda_v * mu_hm * mu_hf * (Lambda_hm * m2 * mu_hf + gamma * Lambda_hf * m1 * mu_hm)
      / (m1 * m2 * mu_v^2 * (Lambda_hm * mu_hf + Lambda_hf * mu_hm)^2))
    differ: []
  - where: Equation (12)
    # The factors that recur in the printed coefficients are named here. Our copy of c1 has one bracket too many.
    define: &factors
      <<: *exits
      L: Lambda_hm * mu_hf + Lambda_hf * mu_hm
      P: Lambda_hm * m2 + Lambda_hf * m1
      Q: Lambda_hm * m2 * mu_hf + gamma * Lambda_hf * m1 * mu_hm
      n2: gamma * (Lambda_hm * mu_hf * m2 * (mu_hm + theta_m) + Lambda_hf * mu_hm * m1 * (mu_hf + theta_f))
      n1: >-
        Lambda_hm * mu_hf * m2 * (mu_hf * (mu_hm + theta_m) + gamma * mu_hm * m1)
        + Lambda_hf * mu_hm * m1 * (gamma * mu_hm * (mu_hf + theta_f) + mu_hf * m2)
      n0: mu_hm * mu_hf * m1 * m2 * L
      v2: mu_v * gamma * beta_v * mu_hm * mu_hf * P + mu_v^2 * n2
      v1: mu_v * beta_v * mu_hm * mu_hf * Q + mu_v^2 * n1
      G: Lambda_v * beta_v * beta_h * mu_hm^2 * mu_hf^2 * m1 * m2
      R0m: beta_h * beta_v * Lambda_v * Lambda_hm * mu_hm * mu_hf^2 / (m1 * mu_v^2 * L^2)
      R0f: gamma * beta_h * beta_v * Lambda_v * Lambda_hf * mu_hm^2 * mu_hf / (m2 * mu_v^2 * L^2)
      K: mu_v^2 * m1 * m2 * L^2 / (mu_hm^2 * mu_hf^2)
    polynomial:
      - v2 * n2
      - v2 * n1 + n2 * v1 - gamma^2 * G * P
      - v2 * n0 + v1 * n1 + n2 * mu_v^2 * n0 - gamma * G * (P * (gamma * mu_hm + mu_hf) + Q)
      - v1 * n0 + n1 * mu_v^2 * n0 - G * (Q * (gamma * mu_hm + mu_hf) + gamma * mu_hm * mu_hf * P)
      - mu_v^2 * n0^2 * (1 - R0m - R0f)
    differ: []
  - where: Equation (13)
    variant: no_deaths
    define: *factors
    polynomial:
      - mu_v * beta_v * gamma * L * P / (mu_hm * mu_hf) + gamma * K
      - mu_v * beta_v * L * Q / (mu_hm * mu_hf) + gamma * mu_hm * K * (1 - R0m) + gamma * mu_hf * K * (1 - R0f)
      - mu_hm * mu_hf * K * (1 - R0m - R0f)
    note: The last term of d1 has a factor γ too many.
    extraction: true
    differ: [c1]
  - where: Adjoint equations and control laws
    # The terms that come from N_h, and recur in the printed equations, are named here.
    define:
      vector: (lambda_2 - lambda_1) * beta_v * (I_m + I_f) * S_v / N_h^2
      male: (lambda_5 - lambda_3) * (1 - u2) * beta_h * I_v * S_m / N_h^2
      female: (lambda_6 - lambda_4) * (1 - u2) * gamma * beta_h * I_v * S_f / N_h^2
    adjoints:
      S_v: (lambda_1 - lambda_2) * beta_v * (I_m + I_f) / N_h + lambda_1 * (mu_v + delta * u1)
      I_v: >-
        -A1 + (lambda_3 - lambda_5) * (1 - u2) * beta_h * S_m / N_h
        + (lambda_4 - lambda_6) * (1 - u2) * gamma * beta_h * S_f / N_h + lambda_2 * (mu_v + delta * u1)
      S_m: >-
        vector + (lambda_3 - lambda_5) * (1 - u2) * (beta_h * I_v * N_h - beta_h * I_v * S_m) / N_h^2 + female
        + lambda_3 * mu_hm
      S_f: >-
        vector + male
        + (lambda_4 - lambda_6) * (1 - u2) * (gamma * beta_h * I_v * N_h - gamma * beta_h * I_v * S_f) / N_h^2
        + lambda_4 * mu_hm
      I_m: >-
        -A2 + (lambda_1 - lambda_2) * (beta_v * S_v * N_h - beta_v * I_m * S_v) / N_h^2
        + (lambda_2 - lambda_1) * beta_v * I_f * S_v / N_h^2 + male + female
        + (lambda_5 - lambda_7) * theta_m + lambda_5 * (tau_m + mu_hm)
      I_f: >-
        -A3 + (lambda_1 - lambda_2) * (beta_v * S_v * N_h - beta_v * I_f * S_v) / N_h^2
        + (lambda_2 - lambda_1) * beta_v * I_m * S_v / N_h^2 + male + female
        + (lambda_6 - lambda_8) * theta_f + lambda_6 * (tau_f + mu_hf)
      R_m: vector + male + female + lambda_7 * mu_hm
      R_f: vector + male + female + lambda_8 * mu_hf
    laws:
      u1: delta * (lambda_1 * S_v + lambda_2 * I_v) / C1
      u2: >-
        (lambda_5 - lambda_3) * beta_h * I_v / (C2 * N_h) * S_m
        + (lambda_6 - lambda_4) * gamma * beta_h * I_v / (C2 * N_h) * S_f
    extraction: true
    differ: [S_f]

order:
  [Table 1, Figure 1, Figure 2, Figure 3, Table 2, Table 3, Table 4, Table 5, Figure 4, Figure 5, Figure 6, Table 6,
   Table 7, Figure 7]
tables:
  5:
    columns: [Parameter, Sensitivity index]
    rows:
      Lambda_v: [index-Lambda_v]
      Lambda_hm: [index-Lambda_hm]
      Lambda_hf: [index-Lambda_hf]
      beta_v: [index-beta_v]
      beta_h: [index-beta_h]
      gamma: [index-gamma]
      mu_hm: [index-mu_hm]
      mu_hf: [index-mu_hf]
      theta_m: [index-theta_m]
      theta_f: [index-theta_f]
      tau_m: [index-tau_m]
      tau_f: [index-tau_f]
      mu_v: [index-mu_v]
  6:
    columns: [Strategy, Infections averted, Total cost, IAR, ACER]
    rows:
      "1: fumigation": [averted-1, cost-1, iar-1, [acer-1, own-acer-1]]
      "2: prevention": [averted-2, cost-2, iar-2, [acer-2, own-acer-2]]
      "3: both": [averted-3, cost-3, iar-3, [acer-3, own-acer-3]]
  7:
    columns: [Strategy, Infections averted, Total cost, ICER, ICER recalculated]
    rows:
      "1: fumigation": [averted-1, own-cost-1, [icer-1, own-icer-1], null]
      "2: prevention": [averted-2, cost-2, [icer-2, own-icer-2], [icer-2-again, own-icer-2-again]]
      "3: both": [averted-3, cost-3, [icer-3, own-icer-3], [icer-3, own-icer-3]]

claims:
  # Rates derived from the data
  - {id: life-male, where: Parameter estimation, what: "Mean life expectancy, male", printed: "71.048",
     computed: "data_quantities.value[quantity=life_male]", expect: reproduced}
  - {id: death-rate-male, where: Table 2, what: "Death rate, male", printed: "0.0141",
     computed: "data_quantities.value[quantity=death_rate_male]", expect: reproduced}
  - {id: recruitment-male, where: Table 2, what: "Recruitment, male", printed: "328,323",
     computed: "data_quantities.value[quantity=recruitment_male]", expect: reproduced}
  - {id: fatality-male, where: Table 2, what: "Case fatality, male", printed: "0.0068",
     computed: "data_quantities.value[quantity=fatality_male]", settings: [death_years],
     needs: &deaths "The deaths by sex for 2021–2023 are missing. The paper's own counts would decide it.", expect: undetermined}
  - {id: life-female, where: Parameter estimation, what: "Mean life expectancy, female", printed: "74.864",
     computed: "data_quantities.value[quantity=life_female]", expect: reproduced}
  - {id: death-rate-female, where: Table 2, what: "Death rate, female", printed: "0.0134",
     computed: "data_quantities.value[quantity=death_rate_female]", expect: reproduced}
  - {id: recruitment-female, where: Table 2, what: "Recruitment, female", printed: "301,673",
     computed: "data_quantities.value[quantity=recruitment_female]", expect: reproduced}
  - {id: fatality-female, where: Table 2, what: "Case fatality, female", printed: "0.0087",
     computed: "data_quantities.value[quantity=fatality_female]", settings: [death_years],
     needs: *deaths, expect: undetermined}
  - {id: death-rate-mosquito, where: Table 2, what: "Mosquito death rate, from a life of 25 days", printed: "14.6",
     computed: 365 / 25, expect: reproduced}

  # The fit
  - {id: estimate-Lambda_v, where: Table 2, what: Fitted Lambda_v, printed: "9e8",
     computed: "estimates.estimate[parameter=Lambda_v]", settings: [optimiser],
     needs: &script "The optimiser and its stopping rule are missing, and very different values fit the data almost
       equally well. The paper's fitting script would decide it.", expect: undetermined}
  - {id: estimate-beta_v, where: Table 2, what: Fitted beta_v, printed: "1.3819",
     computed: "estimates.estimate[parameter=beta_v]", settings: [optimiser],
     needs: *script, expect: undetermined}
  - {id: estimate-beta_h, where: Table 2, what: Fitted beta_h, printed: "1.5471",
     computed: "estimates.estimate[parameter=beta_h]", settings: [optimiser],
     needs: *script, expect: undetermined}
  - {id: estimate-gamma, where: Table 2, what: Fitted gamma, printed: "0.7784",
     computed: "estimates.estimate[parameter=gamma]", settings: [optimiser],
     needs: *script, expect: undetermined}
  - {id: estimate-theta_m, where: Table 2, what: Fitted theta_m, printed: "0.1547",
     computed: "estimates.estimate[parameter=theta_m]", settings: [optimiser],
     needs: *script, expect: undetermined}
  - {id: estimate-theta_f, where: Table 2, what: Fitted theta_f, printed: "0.0975",
     computed: "estimates.estimate[parameter=theta_f]", settings: [optimiser],
     needs: *script, expect: undetermined}
  - {id: mape-male, where: Parameter estimation, what: "MAPE at the printed values, male", printed: 4.28%,
     computed: "fit_errors.mape[parameters=stated, column=male]", expect: reproduced}
  - {id: mape-female, where: Parameter estimation, what: "MAPE at the printed values, female", printed: 4.66%,
     computed: "fit_errors.mape[parameters=stated, column=female]",
     needs: &curve "The solver and the unrounded estimates behind the fit are missing. The paper's fitted curve would
       decide it.", expect: undetermined}
  - {id: mape-mean, where: Parameter estimation, what: "MAPE at the printed values, mean", printed: 4.47%,
     computed: "fit_errors.mape[parameters=stated, column=]",
     needs: *curve, expect: undetermined}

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
    what: Its degree and sign. The coefficients are compared with the printed derivations.
    printed: The endemic force of infection solves a quartic whose last coefficient has the sign of 1 − R0².
    holds:
      - polynomial.degree == 4
      - polynomial.c4 * (1 - r0.r0^2) > 0
    expect: reproduced
  - id: quadratic
    where: Equation (13)
    what: Its degree alone. The coefficients are compared with the printed derivations.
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
    needs: >-
      A clean copy of Table 5 is missing. The PDF would decide it.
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
     computed: "strategies.acer[strategy=prevention]", settings: *run,
     evidence: "The optimum happens to round to these digits. As run the ratio is {strategies.acer[variant=as_run,
       strategy=prevention]}, which Table 7 prints and Table 6 cuts off.", expect: recovered}
  - {id: acer-3, where: Table 6, what: "ACER, strategy 3", printed: "2.330",
     computed: "strategies.acer[strategy=combined]", settings: *run, expect: recovered}
  - {id: icer-1, where: Table 7, what: "ICER, strategy 1", printed: "31.435",
     computed: "icer.first_round[strategy=fumigation]", settings: *run, expect: recovered}
  - {id: icer-2, where: Table 7, what: "ICER, strategy 2", printed: "-0.717",
     computed: "icer.first_round[strategy=prevention]", settings: *run, expect: recovered}
  - {id: icer-2-again, where: Table 7, what: "Recalculated ICER, strategy 2", printed: "2.349",
     computed: "icer.second_round[strategy=prevention]", settings: *run, expect: recovered}
  - id: icer-3
    where: Table 7
    what: ICER, strategy 3
    printed: "-0.240"
    computed: icer.first_round[strategy=combined]
    settings: *run
    same_as: own-icer-3
    cause: &tenth The decimal point is one place off, since the costs and effects of Table 6 give ten times this ratio.
    expect: contradicted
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
    cause: >-
      The ratio is cut off after three decimals, where it should be rounded up.
    expect: contradicted
  - {id: own-acer-3, where: Table 6, what: ACER 3 from the printed cost and effect, printed: "2.330", computed: C3 / E3,
     given: *table6, expect: reproduced}
  - id: own-cost-1
    where: Table 7
    what: Cost of strategy 1, against Table 6
    printed: "492,440"
    computed: C1
    given: *table6
    evidence: The ratios beside it follow from the value in Table 6.
    cause: >-
      Two digits of the cost in Table 6 are swapped.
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
      The sign, and so the ranking, is unaffected.
    cause: *tenth
    expect: contradicted
  - id: own-optimum
    where: Table 6
    printed: "The printed costs can be optima: both controls cost no more than either alone."
    holds: C3 <= min(C1, C2)
    given: *table6
    expect: reproduced
