# From real counts to a recommendation: dengue in East Java, Indonesia.
#
#   fracepi check study.yaml           validates it, and prints the equations and R0
#   fracepi run study.yaml --out out   writes out/figures/ and out/results/report/index.html
#
# cases.csv has the cases reported in each month from March 2016 to July 2024; September 2020 is missing.
# Credit: OpenDengue V1.3 (doi:10.6084/m9.figshare.24259573; Scientific Data 2024, 11:296), under CC BY 4.0, which
# collected Indonesia's counts from the dengue dashboard of WHO South-East Asia. No count has been changed.
# The dashboard has since revised its last six months: July 2024 went from 986 to 2,092.
#
# The model is a teaching aid. Its costs, and how far its controls reach, are invented.
format: 1
title: Dengue in East Java, with a mosquito season
time_unit: month              # time 0 is the first of March 2016

model:
  period: 12                  # the model repeats every year, which gives it a periodic R0
  states:                     # the first values follow from I and s0, which the fit estimates
    S: {value: s0 * N, label: Susceptible, unit: people}
    E: {value: I * gamma / sigma, label: Incubating, unit: people}
    I: {value: 157650, label: Infectious, unit: people, source: derived, note: The fit's estimate.}
    R: {value: N - S - E - I, label: Immune, unit: people}
    S_v: {value: M_0 - E_v - I_v, label: Susceptible mosquitoes, unit: mosquitoes}
    E_v: {value: b * M_0 * I / N / (sigma_v + mu_v), label: Incubating mosquitoes, unit: mosquitoes}
    I_v: {value: sigma_v * E_v / mu_v, label: Infectious mosquitoes, unit: mosquitoes}
  parameters:
    # Estimated from the counts. Later stages use these values, so they are the fit's own, rounded.
    b: &fitted {value: 9.327, label: Bites that transmit, unit: per mosquito and month, source: derived,
                note: The fit's estimate.}
    a: {<<: *fitted, value: 0.2296, label: Strength of the season, unit: ""}
    phase: {<<: *fitted, value: 8.41, label: Month of most emergence, unit: months from 1 March}
    rho: {<<: *fitted, value: 0.003337, label: Reported share of infections, unit: ""}
    s0: {<<: *fitted, value: 0.3002, label: Susceptible share at the start, unit: ""}
    # Taken from elsewhere. A month has 365.25 / 12 days.
    N: {value: 39955059, label: Population, unit: people}
    mu: {value: 1 / (12 * 71.15), label: Birth and death rate, unit: per month, note: A life of 71.15 years.}
    sigma:
      value: 365.25 / 12 / 5.9
      label: End of a person's incubation
      unit: per month
      note: "5.9 days (Chan and Johansson 2012, PLoS ONE 7:e50972)."
    gamma:
      value: 365.25 / 12 / 4.5
      label: Recovery
      unit: per month
      source: assumed
      note: WHO (2000) gives 2 to 7 days of virus in the blood; this takes 4.5.
    sigma_v:
      value: 365.25 / 12 / 10
      label: End of a mosquito's incubation
      unit: per month
      source: assumed
      note: Ten days. Chan and Johansson (2012) give 15 at 25 °C and 6.5 at 30 °C.
    mu_v:
      value: 365.25 / 12 / 9
      label: Mosquito deaths
      unit: per month
      source: assumed
      note: "A life of nine days, for a daily survival of 0.86 to 0.91 (Am J Trop Med Hyg 1998, 58:277)."
    omega: {value: 1 / 120, label: Waning of immunity, unit: per month, source: assumed,
            note: Ten years. One strain with waning takes the place of four serotypes.}
    m: {value: 2, label: Mosquitoes for each person, source: assumed, note: The counts tell little more than m * b^2.}
    M_0: {value: m * N * (1 + a * cos(2 * pi * phase / 12)), label: Mosquitoes at the start, source: derived}
    # Invented.
    w: &invented {value: 20, label: Worth of one infection averted, source: assumed, note: Invented for this example.}
    c_u: {<<: *invented, value: 5e6, label: Price of clearing breeding sites}
    c_f: {<<: *invented, value: 3e6, label: Price of fogging}
  controls:
    u: {bounds: [0, 0.3], label: Breeding sites cleared}
    f: {bounds: [0, 0.5], label: Fogging, unit: per month}
  define:
    emergence: mu_v * m * N * (1 + a * cos(2 * pi * (t - phase) / 12))
    onsets: sigma * E
    outlay: c_u * (u + 10 * u^2) + c_f * (f + 10 * f^2)
  flows:
    # People
    - {from: S, to: E, rate: b * I_v * S / N, infection: true}
    - {from: E, to: I, rate: onsets}
    - {from: I, to: R, rate: gamma * I}
    - {from: R, to: S, rate: omega * R}
    - {to: S, rate: mu * N}
    - {from: S, rate: mu * S}
    - {from: E, rate: mu * E}
    - {from: I, rate: mu * I}
    - {from: R, rate: mu * R}
    # Mosquitoes
    - {from: S_v, to: E_v, rate: b * S_v * I / N, infection: true}
    - {from: E_v, to: I_v, rate: sigma_v * E_v}
    - {to: S_v, rate: (1 - u) * emergence}
    - {from: S_v, rate: (mu_v + f) * S_v}
    - {from: E_v, rate: (mu_v + f) * E_v}
    - {from: I_v, rate: (mu_v + f) * I_v}
  infected: [E, I, E_v, I_v]

fit:
  data: {file: cases.csv, time: month, value: reported, missing: keep}
  observe:
    reported: {incidence: rho * onsets}
  estimate:
    b: [4, 20]
    a: [0, 0.9]
    phase: [6, 18]
    rho: [0.0005, 0.05]
    s0: [0.05, 0.9]
    I: [1000, 1e6]
  likelihood: negative-binomial   # the counts scatter far more than Poisson counts do
  holdout: 12                     # the last year is not fitted, but predicted

simulate:
  horizon: 101

control:
  horizon: 36
  cost: w * onsets + outlay
  strategies:
    routine: {fixed: {u: 0.05}, label: Routine clearing}
    clearing: {controls: [u], label: Clearing}
    fogging: {controls: [f], label: Fogging}
    combined: {controls: [u, f], label: Clearing and fogging}

economics:
  burden: onsets
  cost: outlay
  incidence: b * I_v * S / N      # people's infections, without the mosquitoes'

identifiability: {}

uncertainty:                      # the estimates are drawn from the fit, and the prices from these ranges
  ranges: {c_u: [2.5e6, 1e7], c_f: [1.5e6, 6e6]}
  willingness_to_pay: [0, 40]
