format: 1

summary: >-
  The results do not follow from the model. R0 is {r0.r0[variant=equal_infectivity]}, not {printed:r0}, so the infection
  dies out unaided. Tables 5 and 6 are matched by a computation that optimises nothing and does not solve the Caputo
  equation; solved correctly, doing nothing costs {strategies.objective[strategy=none, order=0.95]}, not
  {printed:cost-none}.
recommendation:
  text: Treatment with spraying is the best combination.
  claims: [winner]
  reason: >-
    At the true optima it costs {100 * (strategies.objective[strategy=u2_u3, order=0.95] /
    strategies.objective[strategy=S8, order=0.95] - 1):2}% more than all four controls, so it is a close second.
key_figure: 13

findings:
  - >-
    R0 is printed as {printed:r0}. The paper's formula gives {formulas.formula[variant=equal_infectivity, quantity=R0]}
    and its model {r0.r0[variant=equal_infectivity]}, so the infection dies out without control and the endemic state
    that it describes is not found.
  - >-
    Tables 5 and 6 are matched by controls held at 1 and a convolution with the exponent 1 − α in place of α, under which
    the states barely move. That explains why bed nets alone cost {printed:cost-S1} and doing nothing only
    {printed:cost-none}, which no optimum can.
  - >-
    Awareness enters no force of infection, so the optimal campaign is zero and the figures that show its effect cannot
    follow from the model. A repaired model is shown beside it.
  - >-
    The effect of the order is reversed. With all four controls J goes from {strategies.objective[strategy=S8,
    order=0.7]} at order 0.7 to {strategies.objective[strategy=S8, order=1]} at order 1, where the paper has it rise.

recovered:
  - settings: [horizon, burden, sigma]
    inferred_from: [burden-none, burden-S1, burden-S3, burden-S4, burden-u2_u3, burden-u1_u2_u4, burden-S8]
    replaces: as_run
  # Eight weights rest on seven costs. The evidence is that round weights give seven digits of each.
  - settings: [w1, w2, w3, w4, C1, C2, C3, C4, xi, eta_a]
    inferred_from:
      [cost-none, cost-S1, cost-S3, cost-S4, cost-u2_u3, cost-u1_u2_u4, cost-S8, icer-S1, icer-S3, icer-S4]
    replaces: as_run

slips:
  - where: System (80)
    what: Treated people leave I_h and enter no other compartment. In the repaired model they recover.
  - where: Equations (65) and (66)
    what: The forces of infection have a factor 1 − A that (10) and (81) lack. The repaired model has it.
  - where: Table 2, (10) and (82)
    what: >-
      η names both an infectivity and the gain in awareness, and c1 both a probability and a cost. They are eta_a, eta,
      c1 and C1 here.
  - where: Abstract
    what: A shared budget is announced, and no formula for it is given. One is assumed in the robustness section.
  - where: Tables 5 and 6
    what: The row for u2 and u3 appears twice, and S2, S5, S6 and S7 are absent. All ten scenarios are solved.
  - where: Equation (96)
    what: >-
      The initial state is multiplied by σ^(1−α) along with the integral, so the solution does not start from it. Here
      only the right-hand side is scaled.
  - where: Equation (97)
    what: The weight at k = j is infinite for an order below 1. The product trapezoid rule is used.
  - where: Equation (72)
    what: S_h has the force of infection on sandflies in its denominator.
    extraction: true

derivations:
  - where: Equation (52)
    variant: equal_infectivity
    held: [eta_a, xi]
    r0: >-
      sqrt(a^2 * b1 * c1 * Lambda_h * Lambda_v / (mu_h * mu_v^2) * k1 / (k1 + theta + mu_h)
      * ((1 - p) / (gamma + mu_h) + p / (gamma_a + mu_h)) * ((1 - q) / mu_v + q / mu_r))
    differ: [r0]
  - where: Equation (88)
    # The paper does not define beta_h and beta_v. They are read as the factors of (81).
    define:
      beta_h: (1 - u1) * a * b1
      beta_v: (1 - u1) * a * c1
      people: I_h + eta_a * I_a
      flies: I_v + xi * I_vr
    derivative: backward
    adjoints:
      S_h: -lambda_1 * mu_h + (lambda_2 - lambda_1) * lambda_h - (lambda_7 - lambda_6) * beta_v * people * S_v / N_h^2
      E_h: >-
        w4 - lambda_2 * (k1 + theta + mu_h) + lambda_3 * k1 * (1 - p) + lambda_4 * k1 * p + lambda_5 * theta
        - (lambda_7 - lambda_6) * beta_v * people * S_v / N_h^2
      I_h: >-
        w1 - lambda_3 * (gamma + u2 + mu_h) + lambda_5 * gamma
        + (lambda_7 - lambda_6) * beta_v * (N_h - people) * S_v / N_h^2
      I_a: >-
        w2 - lambda_4 * (gamma_a + mu_h) + lambda_5 * gamma_a
        + (lambda_7 - lambda_6) * beta_v * (eta_a * N_h - people) * S_v / N_h^2
      R_h: -lambda_5 * mu_h - (lambda_7 - lambda_6) * beta_v * people * S_v / N_h^2
      S_v: >-
        -lambda_6 * (lambda_v + mu_v + u3) + lambda_7 * lambda_v - (lambda_2 - lambda_1) * S_h * beta_h * flies / N_v^2
      E_v: >-
        -lambda_7 * (k2 + mu_v + u3) + lambda_8 * k2 * (1 - q) + lambda_9 * k2 * q
        - (lambda_2 - lambda_1) * S_h * beta_h * flies / N_v^2
      I_v: w3 - lambda_8 * (mu_v + u3) + (lambda_2 - lambda_1) * S_h * beta_h * (N_v - flies) / N_v^2
      I_vr: w3 * xi - lambda_9 * (mu_r + u3) + (lambda_2 - lambda_1) * S_h * beta_h * (xi * N_v - flies) / N_v^2
      A: -lambda_10 * delta
    extraction: true
    differ: [I_vr]
  - where: Equations (90) and (91)
    laws:
      u1: >-
        -(C1 * u1 - (lambda_2 - lambda_1) * a * b1 * (I_v + xi * I_vr) / N_v * S_h
        - (lambda_7 - lambda_6) * a * c1 * (I_h + eta_a * I_a) / N_h * S_v) / C1
      u2: -(C2 * u2 - lambda_3 * I_h) / C2
      u3: -(C3 * u3 - lambda_6 * S_v - lambda_7 * E_v - lambda_8 * I_v - lambda_9 * I_vr) / C3
      u4: -(C4 * u4 + lambda_10 * eta) / C4
    note: The law divides the whole slope of H by the weight, the control's own term included, which halves the control.
    differ: [u1, u2, u3, u4]

order:
  [Table 1, Table 2, Figure 1, Table 3, Table 4, Figure 2, Figure 3, Figure 4, Figure 5, Figure 6, Figure 7, Figure 8,
   Figure 9, Figure 10, Figure 11, Figure 12, Figure 13, Table 5, Table 6]
tables:
  3:
    columns: [Parameter, PRCC]
    rows:
      a: [prcc-a]
      b1: [prcc-b1]
      c1: [prcc-c1]
      Lambda_h: [prcc-Lambda_h]
      Lambda_v: [prcc-Lambda_v]
      mu_h: [prcc-mu_h]
      mu_v: [prcc-mu_v]
      mu_r: [prcc-mu_r]
      k1: [prcc-k1]
      theta: [prcc-theta]
      gamma: [prcc-gamma]
      gamma_a: [prcc-gamma_a]
      p: [prcc-p]
      q: [prcc-q]
  5:
    columns: [Scenario, J, E]
    rows:
      No control: [cost-none, burden-none]
      Only u1: [cost-S1, burden-S1]
      u2 and u3: [cost-u2_u3, burden-u2_u3]
      Only u4: [cost-S4, burden-S4]
      u1, u2 and u4: [cost-u1_u2_u4, burden-u1_u2_u4]
      Only u3: [cost-S3, burden-S3]
      All controls: [cost-S8, burden-S8]
  6:
    columns: [Scenario, ICER]
    rows:
      Only u1: [[icer-S1, own-icer-S1]]
      u2 and u3: [[icer-u2_u3, own-icer-u2_u3]]
      Only u4: [[icer-S4, own-icer-S4]]
      u1, u2 and u4: [[icer-u1_u2_u4, own-icer-u1_u2_u4]]
      Only u3: [[icer-S3, own-icer-S3]]
      All controls: [[icer-S8, own-icer-S8]]

claims:
  # R0 and equilibria, with both relative infectivities 1 as in (52), (65) and (66)
  - id: r0-by-formula
    where: Equation (75)
    what: R0 by the paper's formula (52)
    printed: "2.14"
    computed: formulas.formula[variant=equal_infectivity, quantity=R0]
    evidence: Formula (52) is evaluated at the values of Table 2.
    cause: >-
      The paper's formula does not give this number at the values of Table 2.
    basis: arithmetic
    expect: contradicted
  - id: r0
    where: Equation (75)
    what: R0 by the next-generation matrix
    printed: "2.14"
    computed: r0.r0[variant=equal_infectivity]
    same_as: r0-by-formula
    evidence: >-
      The matrices are those of (47)–(51). A relative infectivity below 1 would lower it further.
    cause: >-
      Neither the model nor the paper's formula gives this number, and no computation that does was found.
    expect: contradicted
  - id: r0-formula
    where: Equation (52)
    printed: The closed form is the spectral radius of the next-generation matrix.
    holds: >-
      formulas.formula[variant=equal_infectivity, quantity=R0] == formulas.computed[variant=equal_infectivity,
      quantity=R0]
    cause: >-
      The formula keeps population sizes that cancel in (49), and leaves out the sandflies' chance of surviving
      incubation.
    expect: contradicted
  - id: disease-free-state
    where: Equation (45)
    printed: The disease-free state has each population at recruitment over death rate.
    holds:
      - formulas.formula[state=S_h] == formulas.computed[state=S_h]
      - formulas.formula[state=S_v] == formulas.computed[state=S_v]
    expect: reproduced
  - id: disease-free-unstable
    where: Section 3.7.1
    printed: The disease-free state is unstable at the values of Table 2.
    holds: stability.largest_real_part[variant=equal_infectivity, equilibrium=disease-free] > 0
    cause: The model's R0 is below 1, so every eigenvalue has a negative real part and the state is stable at every order.
    expect: contradicted
  - id: endemic-state
    where: Equations (78) and (79)
    printed: There is a stable endemic state, with eigenvalues −0.115, −0.207, …, −0.992.
    holds: r0.endemic[variant=equal_infectivity] >= 1
    evidence: >-
      A search from many starts finds none. Nor can these eigenvalues belong to the model: the three that are printed
      sum to {-0.115 - 0.207 - 0.992}, while the trace of its Jacobian, the sum of all ten, is never below minus the sum
      of its exit rates and largest forces of infection, {-(5 * 0.014 + 0.1 + 0.02 + 0.1 + 0.08 + 3 * 0.1 + 0.2 + 0.07 +
      0.05 + 0.3 * 0.2 + 0.3 * 0.25)}.
    cause: >-
      The model's R0 is below 1, so it has no endemic state.
    expect: contradicted
  - id: threshold
    where: Section 3.7.1
    what: Checked numerically with the next-generation R0, at the paper's values and on a seeded sample.
    printed: The disease-free state is locally stable below R0 = 1 and unstable above.
    holds:
      - threshold.draw.count[side=below, disease_free_stable=true] == threshold.draw.count[side=below] > 0
      - threshold.draw.count[side=above, disease_free_stable=false] == threshold.draw.count[side=above] > 0
    expect: reproduced
  - id: endemic-exists
    where: Section 3.6
    what: Checked numerically with the next-generation R0, on a seeded sample.
    printed: There is an endemic state when R0 is above 1.
    holds: threshold.endemic.min[side=above] >= 1
    expect: reproduced
  - id: positive
    where: Section 3.2
    what: Checked numerically, at the paper's values and five orders.
    printed: Solutions stay non-negative.
    holds: runs.lowest.min >= 0
    expect: reproduced
  - id: bounded
    where: Section 3.3
    what: Checked numerically, at the end of a run at the paper's values.
    printed: The human population stays below recruitment over death rate.
    holds: runs.final.sum[order=0.95, state=S_h|E_h|I_h|I_a|R_h] <= formulas.formula[state=S_h]
    expect: reproduced

  # Rank correlations of formula (52)
  - id: prcc-a
    where: Table 3
    what: PRCC of a
    printed: "0.5916"
    computed: prcc.prcc[output=formula, parameter=a]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=a]}.
    needs: &ranges >-
      The sampling range of each parameter is missing. Those ranges would decide it.
    expect: undetermined
  - id: prcc-b1
    where: Table 3
    what: PRCC of b1
    printed: "0.2454"
    computed: prcc.prcc[output=formula, parameter=b1]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=b1]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-c1
    where: Table 3
    what: PRCC of c1
    printed: "0.2126"
    computed: prcc.prcc[output=formula, parameter=c1]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=c1]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-Lambda_h
    where: Table 3
    what: PRCC of Lambda_h
    printed: "0.2369"
    computed: prcc.prcc[output=formula, parameter=Lambda_h]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=Lambda_h]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-Lambda_v
    where: Table 3
    what: PRCC of Lambda_v
    printed: "0.1153"
    computed: prcc.prcc[output=formula, parameter=Lambda_v]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=Lambda_v]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-mu_h
    where: Table 3
    what: PRCC of mu_h
    printed: "-0.3806"
    computed: prcc.prcc[output=formula, parameter=mu_h]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=mu_h]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-mu_v
    where: Table 3
    what: PRCC of mu_v
    printed: "-0.5305"
    computed: prcc.prcc[output=formula, parameter=mu_v]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=mu_v]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-mu_r
    where: Table 3
    what: PRCC of mu_r
    printed: "0.0100"
    computed: prcc.prcc[output=formula, parameter=mu_r]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=mu_r]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-k1
    where: Table 3
    what: PRCC of k1
    printed: "0.0746"
    computed: prcc.prcc[output=formula, parameter=k1]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=k1]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-theta
    where: Table 3
    what: PRCC of theta
    printed: "-0.1075"
    computed: prcc.prcc[output=formula, parameter=theta]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=theta]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-gamma
    where: Table 3
    what: PRCC of gamma
    printed: "-0.0710"
    computed: prcc.prcc[output=formula, parameter=gamma]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=gamma]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-gamma_a
    where: Table 3
    what: PRCC of gamma_a
    printed: "-0.1053"
    computed: prcc.prcc[output=formula, parameter=gamma_a]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=gamma_a]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-p
    where: Table 3
    what: PRCC of p
    printed: "0.0070"
    computed: prcc.prcc[output=formula, parameter=p]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=p]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-q
    where: Table 3
    what: PRCC of q
    printed: "0.0606"
    computed: prcc.prcc[output=formula, parameter=q]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=q]}.
    needs: *ranges
    expect: undetermined
  - id: prcc-strongest
    where: Section 3.8
    printed: The biting rate has the strongest positive influence and the sandfly death rate the strongest negative one.
    holds:
      - prcc.prcc[output=formula, parameter=a] >= prcc.prcc.max[output=formula]
      - prcc.prcc[output=formula, parameter=mu_v] <= prcc.prcc.min[output=formula]
    settings: [sampling_ranges]
    needs: *ranges
    over: [separate_spreads, common_spread]
    expect: undetermined
  - id: prcc-weakest
    where: Section 3.8
    printed: p, q and μ_r have less influence than the transmission and demographic parameters.
    holds: >-
      max(abs(prcc.prcc[output=formula, parameter=p]), abs(prcc.prcc[output=formula, parameter=q]),
      abs(prcc.prcc[output=formula, parameter=mu_r])) < prcc.prcc.min[output=formula,
      parameter=a|b1|c1|Lambda_h|Lambda_v]
    settings: [sampling_ranges]
    needs: *ranges
    over: [separate_spreads, common_spread]
    expect: undetermined
  - id: prcc-is-partial
    where: Table 3
    what: Tested by the sum of their squares.
    printed: The values are partial rank correlations.
    holds: >-
      a^2 + b1^2 + c1^2 + Lambda_h^2 + Lambda_v^2 + mu_h^2 + mu_v^2 + mu_r^2 + k1^2 + theta^2 + gamma^2 + gamma_a^2 +
      p^2 + q^2 == prcc.prcc[output=formula, parameter=a]^2 + prcc.prcc[output=formula, parameter=b1]^2 +
      prcc.prcc[output=formula, parameter=c1]^2 + prcc.prcc[output=formula, parameter=Lambda_h]^2 +
      prcc.prcc[output=formula, parameter=Lambda_v]^2 + prcc.prcc[output=formula, parameter=mu_h]^2 +
      prcc.prcc[output=formula, parameter=mu_v]^2 + prcc.prcc[output=formula, parameter=mu_r]^2 +
      prcc.prcc[output=formula, parameter=k1]^2 + prcc.prcc[output=formula, parameter=theta]^2 +
      prcc.prcc[output=formula, parameter=gamma]^2 + prcc.prcc[output=formula, parameter=gamma_a]^2 +
      prcc.prcc[output=formula, parameter=p]^2 + prcc.prcc[output=formula, parameter=q]^2
    given: {a: "0.5916", b1: "0.2454", c1: "0.2126", Lambda_h: "0.2369", Lambda_v: "0.1153", mu_h: "-0.3806", mu_v: "-0.5305", mu_r: "0.0100", k1: "0.0746", theta: "-0.1075", gamma: "-0.0710", gamma_a: "-0.1053", p: "0.0070", q: "0.0606"}
    settings: [sampling_ranges]
    cause: The squares sum to about 1, as those of plain rank correlations do; partial ones are far larger.
    over: [separate_spreads, common_spread]
    expect: contradicted

  # Scenarios
  - id: reduces-S1
    where: Figure 3
    printed: Scenario S1 lowers exposed and infected people and infectious sandflies.
    holds:
      - >-
        courses.integral[strategy=S1, order=0.95, run=controlled, state=E_h] < courses.integral[strategy=S1, order=0.95,
        run=uncontrolled, state=E_h]
      - >-
        courses.integral[strategy=S1, order=0.95, run=controlled, state=I_h] < courses.integral[strategy=S1, order=0.95,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=S1, order=0.95, run=controlled, state=I_a] < courses.integral[strategy=S1, order=0.95,
        run=uncontrolled, state=I_a]
      - >-
        courses.integral[strategy=S1, order=0.95, run=controlled, state=I_v] < courses.integral[strategy=S1, order=0.95,
        run=uncontrolled, state=I_v]
    settings: &run [horizon, sigma, xi, eta_a, w1, w2, w3, w4, C1, C2, C3, C4]
    over: settings
    expect: reproduced
  - id: reduces-S2
    where: Figure 4
    printed: Scenario S2 lowers symptomatic and exposed people and infectious sandflies.
    holds:
      - >-
        courses.integral[strategy=S2, order=0.95, run=controlled, state=I_h] < courses.integral[strategy=S2, order=0.95,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=S2, order=0.95, run=controlled, state=E_h] < courses.integral[strategy=S2, order=0.95,
        run=uncontrolled, state=E_h]
      - >-
        courses.integral[strategy=S2, order=0.95, run=controlled, state=I_v] < courses.integral[strategy=S2, order=0.95,
        run=uncontrolled, state=I_v]
    settings: *run
    over: settings
    expect: reproduced
  - id: reduces-S3
    where: Figure 5
    printed: Scenario S3 lowers sandflies, and exposed and symptomatic people.
    holds:
      - >-
        courses.integral[strategy=S3, order=0.95, run=controlled, state=S_v] < courses.integral[strategy=S3, order=0.95,
        run=uncontrolled, state=S_v]
      - >-
        courses.integral[strategy=S3, order=0.95, run=controlled, state=I_v] < courses.integral[strategy=S3, order=0.95,
        run=uncontrolled, state=I_v]
      - >-
        courses.integral[strategy=S3, order=0.95, run=controlled, state=E_h] < courses.integral[strategy=S3, order=0.95,
        run=uncontrolled, state=E_h]
      - >-
        courses.integral[strategy=S3, order=0.95, run=controlled, state=I_h] < courses.integral[strategy=S3, order=0.95,
        run=uncontrolled, state=I_h]
    settings: *run
    over: settings
    expect: reproduced
  - id: reduces-S5
    where: Figure 7
    printed: Scenario S5 lowers exposed and infected people and infectious sandflies.
    holds:
      - >-
        courses.integral[strategy=S5, order=0.95, run=controlled, state=E_h] < courses.integral[strategy=S5, order=0.95,
        run=uncontrolled, state=E_h]
      - >-
        courses.integral[strategy=S5, order=0.95, run=controlled, state=I_h] < courses.integral[strategy=S5, order=0.95,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=S5, order=0.95, run=controlled, state=I_a] < courses.integral[strategy=S5, order=0.95,
        run=uncontrolled, state=I_a]
      - >-
        courses.integral[strategy=S5, order=0.95, run=controlled, state=I_v] < courses.integral[strategy=S5, order=0.95,
        run=uncontrolled, state=I_v]
    settings: *run
    over: settings
    expect: reproduced
  - id: reduces-S6
    where: Figure 8
    printed: Scenario S6 lowers sandflies, and exposed and symptomatic people.
    holds:
      - >-
        courses.integral[strategy=S6, order=0.95, run=controlled, state=S_v] < courses.integral[strategy=S6, order=0.95,
        run=uncontrolled, state=S_v]
      - >-
        courses.integral[strategy=S6, order=0.95, run=controlled, state=I_v] < courses.integral[strategy=S6, order=0.95,
        run=uncontrolled, state=I_v]
      - >-
        courses.integral[strategy=S6, order=0.95, run=controlled, state=E_h] < courses.integral[strategy=S6, order=0.95,
        run=uncontrolled, state=E_h]
      - >-
        courses.integral[strategy=S6, order=0.95, run=controlled, state=I_h] < courses.integral[strategy=S6, order=0.95,
        run=uncontrolled, state=I_h]
    settings: *run
    over: settings
    expect: reproduced
  - id: reduces-S7
    where: Figure 9
    printed: Scenario S7 lowers symptomatic and exposed people and infectious sandflies.
    holds:
      - >-
        courses.integral[strategy=S7, order=0.95, run=controlled, state=I_h] < courses.integral[strategy=S7, order=0.95,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=S7, order=0.95, run=controlled, state=E_h] < courses.integral[strategy=S7, order=0.95,
        run=uncontrolled, state=E_h]
      - >-
        courses.integral[strategy=S7, order=0.95, run=controlled, state=I_v] < courses.integral[strategy=S7, order=0.95,
        run=uncontrolled, state=I_v]
    settings: *run
    over: settings
    expect: reproduced
  - id: reduces-S8
    where: Figure 10
    printed: Scenario S8 lowers sandflies, and exposed and infected people.
    holds:
      - >-
        courses.integral[strategy=S8, order=0.95, run=controlled, state=S_v] < courses.integral[strategy=S8, order=0.95,
        run=uncontrolled, state=S_v]
      - >-
        courses.integral[strategy=S8, order=0.95, run=controlled, state=I_v] < courses.integral[strategy=S8, order=0.95,
        run=uncontrolled, state=I_v]
      - >-
        courses.integral[strategy=S8, order=0.95, run=controlled, state=E_h] < courses.integral[strategy=S8, order=0.95,
        run=uncontrolled, state=E_h]
      - >-
        courses.integral[strategy=S8, order=0.95, run=controlled, state=I_h] < courses.integral[strategy=S8, order=0.95,
        run=uncontrolled, state=I_h]
      - >-
        courses.integral[strategy=S8, order=0.95, run=controlled, state=I_a] < courses.integral[strategy=S8, order=0.95,
        run=uncontrolled, state=I_a]
    settings: *run
    over: settings
    expect: reproduced
  - id: awareness-S4
    where: Figure 6
    printed: Under S4 the campaign raises awareness.
    holds: efforts.mean[strategy=S4, order=0.95, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      In the repaired model its mean is {efforts.mean[variant=repaired, strategy=S4, order=0.95, control=u4]}.
    cause: &held >-
      It is matched by a campaign that is held at 1 in place of being optimised.
    expect: contradicted
  - id: awareness-S7
    where: Figure 9
    printed: Under S7 the campaign raises awareness.
    holds: efforts.mean[strategy=S7, order=0.95, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      In the repaired model its mean is {efforts.mean[variant=repaired, strategy=S7, order=0.95, control=u4]}.
    cause: *held
    expect: contradicted
  - id: awareness-S8
    where: Figure 10
    printed: Under S8 the campaign raises awareness.
    holds: efforts.mean[strategy=S8, order=0.95, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      In the repaired model its mean is {efforts.mean[variant=repaired, strategy=S8, order=0.95, control=u4]}.
    cause: *held
    expect: contradicted
  - id: reduces-S4
    where: Figure 6
    printed: Scenario S4 lowers infection.
    holds: strategies.averted[strategy=S4, order=0.95] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      The repaired model averts {strategies.averted[strategy=S4, order=0.95, variant=repaired]}.
    cause: >-
      It is matched by a campaign held at 1 and forces of infection with a factor 1 − A, which (81) lacks.
    expect: contradicted
  - id: awareness-and-order
    where: Figures 11 and 12
    what: It can rise only if there is a campaign at some order.
    printed: Under S4 and S8 awareness rises faster at a lower order.
    holds: efforts.mean.max[strategy=S4|S8, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
    cause: *held
    expect: contradicted
  - id: order-suppresses-S4
    where: Figure 11
    printed: Under S4 a lower order leaves fewer symptomatic people in the long run.
    holds: >-
      courses.final[strategy=S4, order=0.7, run=controlled, state=I_h] < courses.final[strategy=S4, order=1,
      run=controlled, state=I_h]
    settings: *run
    over: settings_by_order
    cause: &reversed >-
      It is matched by convolution weights with the exponent 1 − α in place of α, which reverses the effect of the
      order.
    expect: contradicted
  - id: order-suppresses-S8
    where: Figure 12
    printed: Under S8 a lower order leaves fewer symptomatic people in the long run.
    holds: >-
      courses.final[strategy=S8, order=0.7, run=controlled, state=I_h] < courses.final[strategy=S8, order=1,
      run=controlled, state=I_h]
    settings: *run
    over: settings_by_order
    cause: *reversed
    expect: contradicted
  - id: cost-rises
    where: Figure 13
    printed: J rises with the order in every scenario.
    holds:
      - strategies.objective[strategy=S1, order=0.7] < strategies.objective[strategy=S1, order=1]
      - strategies.objective[strategy=S2, order=0.7] < strategies.objective[strategy=S2, order=1]
      - strategies.objective[strategy=S3, order=0.7] < strategies.objective[strategy=S3, order=1]
      - strategies.objective[strategy=S4, order=0.7] < strategies.objective[strategy=S4, order=1]
      - strategies.objective[strategy=S5, order=0.7] < strategies.objective[strategy=S5, order=1]
      - strategies.objective[strategy=S6, order=0.7] < strategies.objective[strategy=S6, order=1]
      - strategies.objective[strategy=S7, order=0.7] < strategies.objective[strategy=S7, order=1]
      - strategies.objective[strategy=S8, order=0.7] < strategies.objective[strategy=S8, order=1]
    settings: *run
    evidence: >-
      With all four controls it goes from {strategies.objective[strategy=S8, order=0.7]} at the lowest order to
      {strategies.objective[strategy=S8, order=1]} at order 1.
    over: settings_by_order
    cause: *reversed
    expect: contradicted
  - id: S8-most-effective
    where: Section 6.1
    what: Read as the time integral of the infected compartments that J weighs.
    printed: All four controls leave the least infection.
    holds: >-
      courses.integral.sum[strategy=S8, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr] <= min(
      courses.integral.sum[strategy=none, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=S1, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=S2, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=S3, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=S4, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=S5, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=S6, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=S7, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=u2_u3, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr],
      courses.integral.sum[strategy=u1_u2_u4, order=0.95, run=controlled, state=E_h|I_h|I_a|I_v|I_vr])
    settings: *run
    over: [dear_treatment, settings]
    expect: recovered

  # Tables 5 and 6
  - {id: cost-none, where: Table 5, what: "J, no control", printed: "490.9330",
     computed: "strategies.objective[strategy=none, order=0.95]", settings: *run,
     cause: &exponent "It is matched by controls held at 1 and convolution weights with the exponent 1 − α in place
       of α, under which the states barely move.", expect: contradicted}
  - {id: burden-none, where: Table 5, what: "E, no control", printed: "1995.7209",
     computed: "strategies.burden[strategy=none, order=0.95]",
     settings: &effect [horizon, sigma, xi, eta_a, w1, w2, w3, w4, C1, C2, C3, C4, burden],
     cause: *exponent, expect: contradicted}
  - {id: cost-S1, where: Table 5, what: "J, u1", printed: "494.8612",
     computed: "strategies.objective[strategy=S1, order=0.95]", settings: *run,
     cause: *exponent, expect: contradicted}
  - {id: burden-S1, where: Table 5, what: "E, u1", printed: "1995.7189",
     computed: "strategies.burden[strategy=S1, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: icer-S1, where: Table 6, what: "ICER, u1", printed: "1901.0400",
     computed: "strategies.icer_against_none[strategy=S1, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: cost-S3, where: Table 5, what: "J, u3", printed: "486.8301",
     computed: "strategies.objective[strategy=S3, order=0.95]", settings: *run,
     cause: *exponent, expect: contradicted}
  - {id: burden-S3, where: Table 5, what: "E, u3", printed: "1995.7209",
     computed: "strategies.burden[strategy=S3, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: icer-S3, where: Table 6, what: "ICER, u3", printed: "-13442860.2455",
     computed: "strategies.icer_against_none[strategy=S3, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: cost-S4, where: Table 5, what: "J, u4", printed: "492.9306",
     computed: "strategies.objective[strategy=S4, order=0.95]", settings: *run,
     cause: *exponent, expect: contradicted}
  - {id: burden-S4, where: Table 5, what: "E, u4", printed: "1995.7209",
     computed: "strategies.burden[strategy=S4, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: icer-S4, where: Table 6, what: "ICER, u4", printed: "36595.7979",
     computed: "strategies.icer_against_none[strategy=S4, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: cost-u2_u3, where: Table 5, what: "J, u2 and u3", printed: "481.1943",
     computed: "strategies.objective[strategy=u2_u3, order=0.95]", settings: *run,
     cause: *exponent, expect: contradicted}
  - {id: burden-u2_u3, where: Table 5, what: "E, u2 and u3", printed: "1919.9739",
     computed: "strategies.burden[strategy=u2_u3, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: icer-u2_u3, where: Table 6, what: "ICER, u2 and u3", printed: "-0.1286",
     computed: "strategies.icer_against_none[strategy=u2_u3, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: cost-u1_u2_u4, where: Table 5, what: "J, u1, u2 and u4", printed: "491.2249",
     computed: "strategies.objective[strategy=u1_u2_u4, order=0.95]", settings: *run,
     cause: *exponent, expect: contradicted}
  - {id: burden-u1_u2_u4, where: Table 5, what: "E, u1, u2 and u4", printed: "1919.9719",
     computed: "strategies.burden[strategy=u1_u2_u4, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: icer-u1_u2_u4, where: Table 6, what: "ICER, u1, u2 and u4", printed: "0.0039",
     computed: "strategies.icer_against_none[strategy=u1_u2_u4, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: cost-S8, where: Table 5, what: "J, all four", printed: "487.1221",
     computed: "strategies.objective[strategy=S8, order=0.95]", settings: *run,
     cause: *exponent, expect: contradicted}
  - {id: burden-S8, where: Table 5, what: "E, all four", printed: "1919.9719",
     computed: "strategies.burden[strategy=S8, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - {id: icer-S8, where: Table 6, what: "ICER, all four", printed: "-0.0503",
     computed: "strategies.icer_against_none[strategy=S8, order=0.95]", settings: *effect,
     cause: *exponent, expect: contradicted}
  - id: winner
    where: Section 6.3
    printed: Treatment with spraying has the lowest J.
    holds: strategies.objective[strategy=u2_u3, order=0.95] <= strategies.objective.min[order=0.95]
    settings: *run
    evidence: >-
      Adding controls cannot raise an optimal J. It is {strategies.objective[strategy=u2_u3, order=0.95]} with these two,
      and {strategies.objective[strategy=S8, order=0.95]} with all four.
    over: settings
    cause: >-
      It is matched by controls held at 1, so that each further control adds its full cost.
    expect: contradicted

  # The paper's own arithmetic
  - {id: own-icer-S1, where: Table 6, what: "ICER from Table 5, u1", printed: "1901.0400",
     computed: (J - J0) / (E0 - E), given: {J: "494.8612", E: "1995.7189", J0: "490.9330", E0: "1995.7209"},
     expect: reproduced}
  - id: own-icer-S3
    where: Table 6
    what: ICER from Table 5, u3
    printed: "-13442860.2455"
    computed: (J - J0) / (E0 - E)
    given: {J: "486.8301", E: "1995.7209", J0: "490.9330", E0: "1995.7209"}
    evidence: The printed effects are equal, so the ratio cannot be recomputed.
    needs: &digits >-
      More digits of E are missing. E to twelve digits would decide it; as run it has them, and gives this ratio.
    expect: undetermined
  - id: own-icer-S4
    where: Table 6
    what: ICER from Table 5, u4
    printed: "36595.7979"
    computed: (J - J0) / (E0 - E)
    given: {J: "492.9306", E: "1995.7209", J0: "490.9330", E0: "1995.7209"}
    evidence: The printed effects are equal, so the ratio cannot be recomputed.
    needs: *digits
    expect: undetermined
  - {id: own-icer-u2_u3, where: Table 6, what: "ICER from Table 5, u2 and u3", printed: "-0.1286",
     computed: (J - J0) / (E0 - E), given: {J: "481.1943", E: "1919.9739", J0: "490.9330", E0: "1995.7209"},
     expect: reproduced}
  - {id: own-icer-u1_u2_u4, where: Table 6, what: "ICER from Table 5, u1, u2 and u4", printed: "0.0039",
     computed: (J - J0) / (E0 - E), given: {J: "491.2249", E: "1919.9719", J0: "490.9330", E0: "1995.7209"},
     expect: reproduced}
  - {id: own-icer-S8, where: Table 6, what: "ICER from Table 5, all four", printed: "-0.0503",
     computed: (J - J0) / (E0 - E), given: {J: "487.1221", E: "1919.9719", J0: "490.9330", E0: "1995.7209"},
     expect: reproduced}
  - id: own-lowest-icer
    where: Section 6.3
    printed: Treatment with spraying has the lowest ICER.
    holds: both <= spraying
    given: {both: "-0.1286", spraying: "-13442860.2455"}
    evidence: That ratio divides by an effect near zero, so it says little about spraying.
    cause: The sentence overlooks spraying alone, whose ICER in Table 6 is lower.
    expect: contradicted
  - id: own-optimum-S1
    where: Table 5
    printed: "The printed J with u1 can be an optimum: it is no higher than with no control."
    holds: more <= fewer
    given: {more: "494.8612", fewer: "490.9330"}
    evidence: A control may stay at zero, so no optimum costs more than one with fewer controls.
    cause: &fixed >-
      The printed costs are matched by controls held at 1, which are not optima.
    expect: contradicted
  - id: own-optimum-S3
    where: Table 5
    printed: "The printed J with u3 can be an optimum: it is no higher than with no control."
    holds: more <= fewer
    given: {more: "486.8301", fewer: "490.9330"}
    expect: reproduced
  - id: own-optimum-S4
    where: Table 5
    printed: "The printed J with u4 can be an optimum: it is no higher than with no control."
    holds: more <= fewer
    given: {more: "492.9306", fewer: "490.9330"}
    evidence: A control may stay at zero, so no optimum costs more than one with fewer controls.
    cause: *fixed
    expect: contradicted
  - id: own-optimum-u2_u3
    where: Table 5
    printed: "The printed J with u2 and u3 can be an optimum: it is no higher than with u3."
    holds: more <= fewer
    given: {more: "481.1943", fewer: "486.8301"}
    expect: reproduced
  - id: own-optimum-u1_u2_u4
    where: Table 5
    printed: "The printed J with u1, u2 and u4 can be an optimum: it is no higher than with no control."
    holds: more <= fewer
    given: {more: "491.2249", fewer: "490.9330"}
    evidence: A control may stay at zero, so no optimum costs more than one with fewer controls.
    cause: *fixed
    expect: contradicted
  - id: own-optimum-S8
    where: Table 5
    printed: "The printed J with all four can be an optimum: it is no higher than with u2 and u3."
    holds: more <= fewer
    given: {more: "487.1221", fewer: "481.1943"}
    evidence: A control may stay at zero, so no optimum costs more than one with fewer controls.
    cause: *fixed
    expect: contradicted
