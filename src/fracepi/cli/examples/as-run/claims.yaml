# What the invented manuscript of study.yaml prints.
format: 1

derivations:
  - where: Section 3
    adjoints:
      S: (lambda_S - lambda_I) * beta * I / N + (lambda_S - lambda_R) * u
      I: -1 + (lambda_S - lambda_I) * beta * S / N + gamma * lambda_I
      R: 0
    laws:
      u: (lambda_S - lambda_R) * S / C
    differ: [I]

claims:
  - id: cost
    where: Table 1
    what: The cost J with vaccination
    printed: "702.8"
    computed: strategies.objective[strategy=vaccination]
    expect: contradicted  # only the as-run variant gives it
  - id: outbreak
    where: Figure 1
    printed: Without control more than a fifth of the people are infectious at once.
    holds: runs.peak[state=I] > 200
    settings: [horizon]
    over: horizons
    expect: reproduced
