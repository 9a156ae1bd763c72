format: 1

findings:
  - >-
    The paper prints no computed number and omits its horizon, so only its statements can be checked, most of them under
    an assumed horizon.
  - >-
    Without control the peak falls from {runs.peak[order=1, state=H_i]} infectious people at integer order to
    {runs.peak[order=0.8, state=H_i]} at order 0.8, which bears out the slower spread. At the lowest order there is no
    rise above the initial {runs.peak[order=0.6, state=H_i]}.
  - >-
    R0 is {r0.r0}: the outbreak is a transient of the initial mosquito population, which the stated oviposition rate
    cannot sustain.

slips:
  - where: Model equations
    what: Human infection has H_i where the Hamiltonian and the state equations have H_s. H_s is used.
    extraction: true
  - where: Model equations
    what: Several left-hand sides name the wrong state. Each is identified from its right-hand side.
    extraction: true
  - where: Section 4
    what: M_s(0) is given twice. The second is taken as H_s(0), since it is N_h less the infected.
    extraction: true
  - where: Hamiltonian
    what: It lacks the factor ½ and the cost of u4. The Hamiltonian here is built from J.
    extraction: true
  - where: Costate equations
    what: The indices of the controls are permuted. The equations here are derived.
    extraction: true

claims:
  # The paper prints no computed number. Its model is read from a garbled text, so no mismatch counts against it.
  - id: slower-spread
    where: Figures 1–8
    what: Read as a lower peak of infectious people.
    printed: Dengue spreads more slowly at a lower order.
    holds: >-
      runs.peak[order=1, state=H_i] > runs.peak[order=0.9, state=H_i] > runs.peak[order=0.8, state=H_i] >
      runs.peak[order=0.7, state=H_i] > runs.peak[order=0.6, state=H_i]
    extraction: true
    expect: reproduced
  - id: longer-rise
    where: Figure 7
    what: Read as a later peak.
    printed: At a lower order the number of infectious people rises for longer.
    holds: >-
      runs.peak_time[order=1, state=H_i] < runs.peak_time[order=0.9, state=H_i] < runs.peak_time[order=0.8, state=H_i] <
      runs.peak_time[order=0.7, state=H_i] < runs.peak_time[order=0.6, state=H_i]
    extraction: true
    evidence: >-
      From order 1 down, the peaks are on days {runs.peak_time[order=1, state=H_i]}, {runs.peak_time[order=0.9,
      state=H_i]}, {runs.peak_time[order=0.8, state=H_i]}, {runs.peak_time[order=0.7, state=H_i]} and
      {runs.peak_time[order=0.6, state=H_i]}.
    expect: undetermined
  - id: reduces-A
    where: Figures 9, 11 and 12
    printed: Strategy A lowers the number of infectious people at each order.
    holds:
      - >-
        courses.integral[strategy=A, order=1, run=controlled, state=H_i] < courses.integral[strategy=A, order=1,
        run=uncontrolled, state=H_i]
      - >-
        courses.integral[strategy=A, order=0.8, run=controlled, state=H_i] < courses.integral[strategy=A, order=0.8,
        run=uncontrolled, state=H_i]
      - >-
        courses.integral[strategy=A, order=0.6, run=controlled, state=H_i] < courses.integral[strategy=A, order=0.6,
        run=uncontrolled, state=H_i]
    settings: [horizon]
    expect: undetermined
  - id: reduces-B
    where: Figures 9, 11 and 12
    printed: Strategy B lowers the number of infectious people at each order.
    holds:
      - >-
        courses.integral[strategy=B, order=1, run=controlled, state=H_i] < courses.integral[strategy=B, order=1,
        run=uncontrolled, state=H_i]
      - >-
        courses.integral[strategy=B, order=0.8, run=controlled, state=H_i] < courses.integral[strategy=B, order=0.8,
        run=uncontrolled, state=H_i]
      - >-
        courses.integral[strategy=B, order=0.6, run=controlled, state=H_i] < courses.integral[strategy=B, order=0.6,
        run=uncontrolled, state=H_i]
    settings: [horizon]
    expect: undetermined
  - id: reduces-C
    where: Figures 9, 11 and 12
    printed: Strategy C lowers the number of infectious people at each order.
    holds:
      - >-
        courses.integral[strategy=C, order=1, run=controlled, state=H_i] < courses.integral[strategy=C, order=1,
        run=uncontrolled, state=H_i]
      - >-
        courses.integral[strategy=C, order=0.8, run=controlled, state=H_i] < courses.integral[strategy=C, order=0.8,
        run=uncontrolled, state=H_i]
      - >-
        courses.integral[strategy=C, order=0.6, run=controlled, state=H_i] < courses.integral[strategy=C, order=0.6,
        run=uncontrolled, state=H_i]
    settings: [horizon]
    expect: undetermined
  - id: a-like-b
    where: Figure 10
    what: Read as averting the same within a twentieth.
    printed: Strategies A and B do about equally well at order 1.
    holds: abs(strategies.averted[strategy=A, order=1] / strategies.averted[strategy=B, order=1] - 1) < 0.05
    settings: [horizon]
    expect: undetermined
  - id: b-suffices
    where: Section 4
    what: Read as averting the same within a twentieth.
    printed: "Strategy B is enough: it does about as well as all four controls."
    holds:
      - strategies.averted[strategy=B, order=1] > 0.95 * strategies.averted[strategy=C, order=1]
      - strategies.averted[strategy=B, order=0.8] > 0.95 * strategies.averted[strategy=C, order=0.8]
      - strategies.averted[strategy=B, order=0.6] > 0.95 * strategies.averted[strategy=C, order=0.6]
    settings: [horizon]
    expect: undetermined
  - id: c-faster-at-low-order
    where: Section 4
    what: Read as less infectious person-time.
    printed: Under strategy C infection falls faster at order 0.6 than at 0.8 or 1.
    holds: >-
      courses.integral[strategy=C, order=0.6, run=controlled, state=H_i] < min(courses.integral[strategy=C, order=0.8,
      run=controlled, state=H_i], courses.integral[strategy=C, order=1, run=controlled, state=H_i])
    settings: [horizon]
    expect: undetermined
  - id: c-costs-most
    where: Section 4
    what: Read as the control part of J; J itself cannot be higher with more controls.
    printed: Strategy C spends more on control than A or B.
    holds:
      - strategies.spent[strategy=C, order=1] > strategies.spent.max[strategy=A|B, order=1]
      - strategies.spent[strategy=C, order=0.8] > strategies.spent.max[strategy=A|B, order=0.8]
      - strategies.spent[strategy=C, order=0.6] > strategies.spent.max[strategy=A|B, order=0.6]
    settings: [horizon]
    evidence: >-
      At order 1, A, B and C spend {strategies.spent[strategy=A, order=1]}, {strategies.spent[strategy=B, order=1]} and
      {strategies.spent[strategy=C, order=1]}.
    expect: undetermined
  - id: infection-declines
    where: Section 5
    printed: With control the number of infectious people falls over time.
    holds: courses.final.max[run=controlled, state=H_i] < courses.peak.min[run=controlled, state=H_i]
    settings: [horizon]
    expect: undetermined
