format: 1

findings:
  - >-
    R0 is printed as {printed:r0}. The paper's formula gives {formulas.formula[variant=equal_infectivity, quantity=R0]}
    and its model {r0.r0[variant=equal_infectivity]}, so the infection dies out without control and the endemic state
    that it describes is not found.
  - >-
    Some printed optima cannot be optima: bed nets alone cost {printed:cost-S1}, and doing nothing {printed:cost-none}.
  - >-
    Awareness enters no force of infection, so the optimal campaign is zero and the figures that show its effect cannot
    follow from the model. A repaired model is shown beside it.
  - >-
    The horizon, the weights and the definition of E are omitted, so Tables 5 and 6 can be computed only under
    assumptions.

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
  - where: Adjoint equations
    what: The equation for resistant sandflies has the weight w3 ξ where J has w3. The equations here are derived.
    extraction: true

claims:
  # R0 and equilibria, with both relative infectivities 1 as in (52), (65) and (66)
  - id: r0-by-formula
    where: Equation (75)
    what: R0 by the paper's formula (52)
    printed: "2.14"
    computed: formulas.formula[variant=equal_infectivity, quantity=R0]
    evidence: Formula (52) is evaluated at the values of Table 2.
    expect: contradicted
  - id: r0
    where: Equation (75)
    what: R0 by the next-generation matrix
    printed: "2.14"
    computed: r0.r0[variant=equal_infectivity]
    evidence: >-
      The matrices are those of (47)–(51). A relative infectivity below 1 lowers it further: {r0.r0} in the model as run
      here.
    expect: contradicted
  - id: r0-formula
    where: Equation (52)
    printed: The closed form is the spectral radius of the next-generation matrix.
    holds: >-
      formulas.formula[variant=equal_infectivity, quantity=R0] == formulas.computed[variant=equal_infectivity,
      quantity=R0]
    evidence: >-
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
    evidence: Every eigenvalue has a negative real part, so it is stable at every order.
    expect: contradicted
  - id: endemic-state
    where: Equations (78) and (79)
    printed: There is a stable endemic state, with eigenvalues −0.115, −0.207, …, −0.992.
    holds: r0.endemic[variant=equal_infectivity] >= 1
    evidence: >-
      A search from many starts finds no endemic state, as R0 below 1 implies. At any equilibrium, −μ_h and −δ would be
      among the eigenvalues.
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
    expect: undetermined
  - id: prcc-b1
    where: Table 3
    what: PRCC of b1
    printed: "0.2454"
    computed: prcc.prcc[output=formula, parameter=b1]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=b1]}.
    expect: undetermined
  - id: prcc-c1
    where: Table 3
    what: PRCC of c1
    printed: "0.2126"
    computed: prcc.prcc[output=formula, parameter=c1]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=c1]}.
    expect: undetermined
  - id: prcc-Lambda_h
    where: Table 3
    what: PRCC of Lambda_h
    printed: "0.2369"
    computed: prcc.prcc[output=formula, parameter=Lambda_h]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=Lambda_h]}.
    expect: undetermined
  - id: prcc-Lambda_v
    where: Table 3
    what: PRCC of Lambda_v
    printed: "0.1153"
    computed: prcc.prcc[output=formula, parameter=Lambda_v]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=Lambda_v]}.
    expect: undetermined
  - id: prcc-mu_h
    where: Table 3
    what: PRCC of mu_h
    printed: "-0.3806"
    computed: prcc.prcc[output=formula, parameter=mu_h]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=mu_h]}.
    expect: undetermined
  - id: prcc-mu_v
    where: Table 3
    what: PRCC of mu_v
    printed: "-0.5305"
    computed: prcc.prcc[output=formula, parameter=mu_v]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=mu_v]}.
    expect: undetermined
  - id: prcc-mu_r
    where: Table 3
    what: PRCC of mu_r
    printed: "0.0100"
    computed: prcc.prcc[output=formula, parameter=mu_r]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=mu_r]}.
    expect: undetermined
  - id: prcc-k1
    where: Table 3
    what: PRCC of k1
    printed: "0.0746"
    computed: prcc.prcc[output=formula, parameter=k1]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=k1]}.
    expect: undetermined
  - id: prcc-theta
    where: Table 3
    what: PRCC of theta
    printed: "-0.1075"
    computed: prcc.prcc[output=formula, parameter=theta]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=theta]}.
    expect: undetermined
  - id: prcc-gamma
    where: Table 3
    what: PRCC of gamma
    printed: "-0.0710"
    computed: prcc.prcc[output=formula, parameter=gamma]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=gamma]}.
    expect: undetermined
  - id: prcc-gamma_a
    where: Table 3
    what: PRCC of gamma_a
    printed: "-0.1053"
    computed: prcc.prcc[output=formula, parameter=gamma_a]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=gamma_a]}.
    expect: undetermined
  - id: prcc-p
    where: Table 3
    what: PRCC of p
    printed: "0.0070"
    computed: prcc.prcc[output=formula, parameter=p]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=p]}.
    expect: undetermined
  - id: prcc-q
    where: Table 3
    what: PRCC of q
    printed: "0.0606"
    computed: prcc.prcc[output=formula, parameter=q]
    settings: [sampling_ranges]
    evidence: The plain rank correlation is {prcc.spearman[output=formula, parameter=q]}.
    expect: undetermined
  - id: prcc-strongest
    where: Section 3.8
    printed: The biting rate has the strongest positive influence and the sandfly death rate the strongest negative one.
    holds:
      - prcc.prcc[output=formula, parameter=a] >= prcc.prcc.max[output=formula]
      - prcc.prcc[output=formula, parameter=mu_v] <= prcc.prcc.min[output=formula]
    settings: [sampling_ranges]
    expect: undetermined
  - id: prcc-weakest
    where: Section 3.8
    printed: p, q and μ_r have less influence than the transmission and demographic parameters.
    holds: >-
      max(abs(prcc.prcc[output=formula, parameter=p]), abs(prcc.prcc[output=formula, parameter=q]),
      abs(prcc.prcc[output=formula, parameter=mu_r])) < prcc.prcc.min[output=formula,
      parameter=a|b1|c1|Lambda_h|Lambda_v]
    settings: [sampling_ranges]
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
    evidence: Squares that sum to about 1 are what plain rank correlations give.
    expect: undetermined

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
    expect: undetermined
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
    expect: undetermined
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
    expect: undetermined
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
    expect: undetermined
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
    expect: undetermined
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
    expect: undetermined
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
    expect: undetermined
  - id: awareness-S4
    where: Figure 6
    printed: Under S4 the campaign raises awareness.
    holds: efforts.mean[strategy=S4, order=0.95, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      In the repaired model its mean is {efforts.mean[variant=repaired, strategy=S4, order=0.95, control=u4]}.
    expect: contradicted
  - id: awareness-S7
    where: Figure 9
    printed: Under S7 the campaign raises awareness.
    holds: efforts.mean[strategy=S7, order=0.95, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      In the repaired model its mean is {efforts.mean[variant=repaired, strategy=S7, order=0.95, control=u4]}.
    expect: contradicted
  - id: awareness-S8
    where: Figure 10
    printed: Under S8 the campaign raises awareness.
    holds: efforts.mean[strategy=S8, order=0.95, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      In the repaired model its mean is {efforts.mean[variant=repaired, strategy=S8, order=0.95, control=u4]}.
    expect: contradicted
  - id: reduces-S4
    where: Figure 6
    printed: Scenario S4 lowers infection.
    holds: strategies.averted[strategy=S4, order=0.95] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
      The repaired model averts {strategies.averted[strategy=S4, order=0.95, variant=repaired]}.
    expect: contradicted
  - id: awareness-and-order
    where: Figures 11 and 12
    what: It can rise only if there is a campaign at some order.
    printed: Under S4 and S8 awareness rises faster at a lower order.
    holds: efforts.mean.max[strategy=S4|S8, control=u4] > 0
    evidence: >-
      Awareness enters no force of infection in (80)–(81), so the optimal u4 is zero whatever the weights and horizon.
    expect: contradicted
  - id: order-suppresses-S4
    where: Figure 11
    printed: Under S4 a lower order leaves fewer symptomatic people in the long run.
    holds: >-
      courses.final[strategy=S4, order=0.7, run=controlled, state=I_h] < courses.final[strategy=S4, order=1,
      run=controlled, state=I_h]
    settings: *run
    expect: undetermined
  - id: order-suppresses-S8
    where: Figure 12
    printed: Under S8 a lower order leaves fewer symptomatic people in the long run.
    holds: >-
      courses.final[strategy=S8, order=0.7, run=controlled, state=I_h] < courses.final[strategy=S8, order=1,
      run=controlled, state=I_h]
    settings: *run
    expect: undetermined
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
    expect: undetermined
  - id: S8-most-effective
    where: Section 6.1
    printed: All four controls leave the least infection.
    holds: strategies.burden[strategy=S8, order=0.95] <= strategies.burden.min[order=0.95]
    settings: &effect [horizon, sigma, xi, eta_a, w1, w2, w3, w4, C1, C2, C3, C4, burden]
    expect: undetermined

  # Tables 5 and 6
  - {id: cost-none, where: Table 5, what: "J, no control", printed: "490.9330",
     computed: "strategies.objective[strategy=none, order=0.95]", settings: *run, expect: undetermined}
  - {id: burden-none, where: Table 5, what: "E, no control", printed: "1995.7209",
     computed: "strategies.burden[strategy=none, order=0.95]", settings: *effect, expect: undetermined}
  - {id: cost-S1, where: Table 5, what: "J, u1", printed: "494.8612",
     computed: "strategies.objective[strategy=S1, order=0.95]", settings: *run, expect: undetermined}
  - {id: burden-S1, where: Table 5, what: "E, u1", printed: "1995.7189",
     computed: "strategies.burden[strategy=S1, order=0.95]", settings: *effect, expect: undetermined}
  - {id: icer-S1, where: Table 6, what: "ICER, u1", printed: "1901.0400",
     computed: "strategies.icer_against_none[strategy=S1, order=0.95]", settings: *effect, expect: undetermined}
  - {id: cost-S3, where: Table 5, what: "J, u3", printed: "486.8301",
     computed: "strategies.objective[strategy=S3, order=0.95]", settings: *run, expect: undetermined}
  - {id: burden-S3, where: Table 5, what: "E, u3", printed: "1995.7209",
     computed: "strategies.burden[strategy=S3, order=0.95]", settings: *effect, expect: undetermined}
  - {id: icer-S3, where: Table 6, what: "ICER, u3", printed: "-13442860.2455",
     computed: "strategies.icer_against_none[strategy=S3, order=0.95]", settings: *effect, expect: undetermined}
  - {id: cost-S4, where: Table 5, what: "J, u4", printed: "492.9306",
     computed: "strategies.objective[strategy=S4, order=0.95]", settings: *run, expect: undetermined}
  - {id: burden-S4, where: Table 5, what: "E, u4", printed: "1995.7209",
     computed: "strategies.burden[strategy=S4, order=0.95]", settings: *effect, expect: undetermined}
  - {id: icer-S4, where: Table 6, what: "ICER, u4", printed: "36595.7979",
     computed: "strategies.icer_against_none[strategy=S4, order=0.95]", settings: *effect, expect: undetermined}
  - {id: cost-u2_u3, where: Table 5, what: "J, u2 and u3", printed: "481.1943",
     computed: "strategies.objective[strategy=u2_u3, order=0.95]", settings: *run, expect: undetermined}
  - {id: burden-u2_u3, where: Table 5, what: "E, u2 and u3", printed: "1919.9739",
     computed: "strategies.burden[strategy=u2_u3, order=0.95]", settings: *effect, expect: undetermined}
  - {id: icer-u2_u3, where: Table 6, what: "ICER, u2 and u3", printed: "-0.1286",
     computed: "strategies.icer_against_none[strategy=u2_u3, order=0.95]", settings: *effect, expect: undetermined}
  - {id: cost-u1_u2_u4, where: Table 5, what: "J, u1, u2 and u4", printed: "491.2249",
     computed: "strategies.objective[strategy=u1_u2_u4, order=0.95]", settings: *run, expect: undetermined}
  - {id: burden-u1_u2_u4, where: Table 5, what: "E, u1, u2 and u4", printed: "1919.9719",
     computed: "strategies.burden[strategy=u1_u2_u4, order=0.95]", settings: *effect, expect: undetermined}
  - {id: icer-u1_u2_u4, where: Table 6, what: "ICER, u1, u2 and u4", printed: "0.0039",
     computed: "strategies.icer_against_none[strategy=u1_u2_u4, order=0.95]", settings: *effect, expect: undetermined}
  - {id: cost-S8, where: Table 5, what: "J, all four", printed: "487.1221",
     computed: "strategies.objective[strategy=S8, order=0.95]", settings: *run, expect: undetermined}
  - {id: burden-S8, where: Table 5, what: "E, all four", printed: "1919.9719",
     computed: "strategies.burden[strategy=S8, order=0.95]", settings: *effect, expect: undetermined}
  - {id: icer-S8, where: Table 6, what: "ICER, all four", printed: "-0.0503",
     computed: "strategies.icer_against_none[strategy=S8, order=0.95]", settings: *effect, expect: undetermined}
  - id: winner
    where: Section 6.3
    printed: Treatment with spraying has the lowest J.
    holds: strategies.objective[strategy=u2_u3, order=0.95] <= strategies.objective.min[order=0.95]
    settings: *run
    evidence: Adding controls cannot raise an optimal J.
    expect: undetermined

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
    expect: undetermined
  - id: own-icer-S4
    where: Table 6
    what: ICER from Table 5, u4
    printed: "36595.7979"
    computed: (J - J0) / (E0 - E)
    given: {J: "492.9306", E: "1995.7209", J0: "490.9330", E0: "1995.7209"}
    evidence: The printed effects are equal, so the ratio cannot be recomputed.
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
  - id: own-optimum-S1
    where: Table 5
    printed: "The printed J with u1 can be an optimum: it is no higher than with no control."
    holds: more <= fewer
    given: {more: "494.8612", fewer: "490.9330"}
    evidence: A control may stay at zero, so no optimum costs more than one with fewer controls.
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
    expect: contradicted
  - id: own-optimum-S8
    where: Table 5
    printed: "The printed J with all four can be an optimum: it is no higher than with u2 and u3."
    holds: more <= fewer
    given: {more: "487.1221", fewer: "481.1943"}
    evidence: A control may stay at zero, so no optimum costs more than one with fewer controls.
    expect: contradicted
