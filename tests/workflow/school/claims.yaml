findings: ["R0 is {r0.r0}, against the printed {printed:r0}."]
claims:
  - {id: r0, where: Section 2, printed: "3.77", computed: r0.r0, expect: reproduced}
  - {id: beta, where: Table 1, printed: "1.66", computed: "estimates.estimate[parameter=beta]", expect: reproduced}
  - id: cost
    where: Table 2
    printed: "1"
    computed: strategies.objective[strategy=distancing]
    evidence: The first case alone costs more.
    expect: contradicted
