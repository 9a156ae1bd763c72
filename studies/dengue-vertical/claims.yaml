format: 1

summary: >-
  The paper prints no computed number and no horizon, so its statements were tested on horizons of 20 to 200 days. Each
  strategy lowers infection, and vaccination with isolation does as well as all four controls. As we read them, the
  statements that all four cost most and work fastest at a low order hold at no horizon.
recommendation:
  text: Vaccination with isolation is enough.
  claims: [b-suffices]
  reason: >-
    It averts {100 * strategies.averted[strategy=B, order=0.6] / strategies.averted[strategy=C, order=0.6]:3}% of what all
    four controls do at order 0.6, and is within a twentieth of them at every order and horizon tested.
key_figure: 9

findings:
  - >-
    The paper prints no computed number and omits its horizon, so only its statements can be checked. Those on control
    come out the same on every horizon tested.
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

derivations:
  - where: Section 3
    derivative: backward
    adjoints:
      E_s: -eta * lambda_1 + eta * lambda_3
      E_i: -eta * lambda_2 + eta * lambda_5
      M_s: >-
        e_v * p * M_i * lambda_1 / M^2 - delta * lambda_3 - e_v * p * M_i * lambda_2 / M^2
        + b / N_h * H_i * lambda_4 - b / N_h * H_i * lambda_3 - u3 * lambda_3
      # Our copy repeats some lines of the next five equations. Each is taken once.
      M_e: >-
        e_v * p * M_i * lambda_1 / M^2 - delta * lambda_4 - e_v * p * M_i * lambda_2 / M^2
        - gamma * lambda_5 - gamma * lambda_4 - u3 * lambda_4
      M_i: >-
        -e_v * p * (M_s + M_e) * lambda_1 / M^2 + delta * lambda_5 - b / N_h * H_s * lambda_6 - u3 * lambda_5
      H_s: >-
        -b / N_h * M_e * lambda_6 + b / N_h * M_e * lambda_7 - R_hd * lambda_6 - u2 * lambda_6 + u2 * lambda_8
      H_i: H_i - b / N_h * M_s * lambda_3 - R_hd * lambda_7 - u1 * lambda_7 + u1 * lambda_8
      H_r: -R_hd * lambda_8 + u1 * lambda_8
    laws:
      u1: E_s * lambda_1 + E_i * lambda_2
      u2: M_s * lambda_3 + M_e * lambda_4 + M_i * lambda_5
      u3: H_s * lambda_6 - H_s * lambda_8
      u4: H_i * lambda_7 - H_i * lambda_8
    extraction: true
    differ: [E_s, E_i, M_s, M_e, M_i, H_s, H_i, H_r]

order:
  [Table 1, Figure 1, Figure 2, Figure 3, Figure 4, Figure 5, Figure 6, Figure 7, Figure 8, Figure 9, Figure 10,
   Figure 11, Figure 12]

claims:
  # The paper prints no computed number. Its model is read from a garbled text, and its figures were not seen.
  - id: slower-spread
    where: Figures 1–8
    what: Read as a lower peak of infectious people.
    printed: Dengue spreads more slowly at a lower order.
    holds: >-
      runs.peak[order=1, state=H_i] > runs.peak[order=0.9, state=H_i] > runs.peak[order=0.8, state=H_i] >
      runs.peak[order=0.7, state=H_i] > runs.peak[order=0.6, state=H_i]
    extraction: true
    settings: [horizon]
    over: [whole_outbreak, short_runs]
    evidence: >-
      The first range decides, since a shorter run ends before the peaks.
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
    settings: [horizon]
    over: whole_outbreak
    needs: >-
      Figure 7 and a clean copy of the model are missing. The PDF would decide it.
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
    over: horizons
    expect: reproduced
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
    over: horizons
    expect: reproduced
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
    over: horizons
    expect: reproduced
  - id: a-like-b
    where: Figure 10
    what: Read as averting the same within a twentieth.
    printed: Strategies A and B do about equally well at order 1.
    holds: abs(strategies.averted[strategy=A, order=1] / strategies.averted[strategy=B, order=1] - 1) < 0.05
    settings: [horizon]
    over: horizons
    expect: reproduced
  - id: b-suffices
    where: Section 4
    what: Read as averting the same within a twentieth.
    printed: "Strategy B is enough: it does about as well as all four controls."
    holds:
      - strategies.averted[strategy=B, order=1] > 0.95 * strategies.averted[strategy=C, order=1]
      - strategies.averted[strategy=B, order=0.8] > 0.95 * strategies.averted[strategy=C, order=0.8]
      - strategies.averted[strategy=B, order=0.6] > 0.95 * strategies.averted[strategy=C, order=0.6]
    settings: [horizon]
    over: horizons
    expect: reproduced
  - id: c-faster-at-low-order
    where: Section 4
    what: Read as less infectious person-time.
    printed: Under strategy C infection falls faster at order 0.6 than at 0.8 or 1.
    holds: >-
      courses.integral[strategy=C, order=0.6, run=controlled, state=H_i] < min(courses.integral[strategy=C, order=0.8,
      run=controlled, state=H_i], courses.integral[strategy=C, order=1, run=controlled, state=H_i])
    settings: [horizon]
    over: horizons
    cause: >-
      At a lower order the decline has a slow tail, so more infectious time remains, not less.
    evidence: >-
      At orders 0.6, 0.8 and 1 it leaves {courses.integral[strategy=C, order=0.6, run=controlled, state=H_i]},
      {courses.integral[strategy=C, order=0.8, run=controlled, state=H_i]} and {courses.integral[strategy=C, order=1,
      run=controlled, state=H_i]} person-days. The verdict is on this reading: the first hours of the fall are steeper
      at a lower order.
    expect: contradicted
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
    over: horizons
    cause: >-
      The cost of each control is quadratic, so spreading the effort over four controls costs less than leaning on two
      or three.
    expect: contradicted
  - id: infection-declines
    where: Section 5
    printed: With control the number of infectious people falls over time.
    holds: courses.final.max[run=controlled, state=H_i] < courses.peak.min[run=controlled, state=H_i]
    settings: [horizon]
    over: horizons
    expect: reproduced
