"""The kinds of figure and table: the stage that draws each, what it reads, and what it shows."""

from typing import NamedTuple


class Kind(NamedTuple):
    stage: str
    tables: tuple[str, ...]
    """The result tables that it reads."""
    topics: tuple[str, ...]
    """The assumed or recovered settings of these topics are named in its caption."""
    section: str
    """The section whose variants it shows."""
    caption: str


STAGES = {
    "model": "Model",
    "fit": "Data and fit",
    "reproduction": "R0 and equilibria",
    "simulate": "Without control",
    "control": "Optimal control",
    "economics": "Cost-effectiveness",
    "robustness": "Robustness",
}
_OPTIMA = ("control",), "control"
_ECONOMICS = ("control", "economics"), "economics"
_R0 = ("reproduction",), "reproduction"
_SAMPLED = ("reproduction", "sampling"), "reproduction"
_FIT = ("fit",), "fit"
_DRAWN = ("control", "economics", "uncertainty"), "uncertainty"
_BUDGET = Kind(
    "robustness",
    ("budget",),
    ("control", "budget"),
    "budgets",
    "The best J under a shared budget, and how the spending divides between the controls.",
)
_SENSITIVITY = Kind(
    "reproduction",
    ("sensitivity", "r0"),
    *_R0,
    "Normalised sensitivity indices of R0: its relative change per relative change of each parameter.",
)
_PRCC = Kind(
    "reproduction",
    ("prcc",),
    *_SAMPLED,
    "Partial and plain rank correlations of R0 with each parameter over a Latin hypercube, with 95% intervals.",
)

FIGURES = {
    "flow_diagram": Kind(
        "model",
        (),
        (),
        "",
        "Compartments and flows. An arrow that leaves a compartment is labelled with its rate per head; "
        "infections are orange.",
    ),
    "sweep_flowchart": Kind("model", (), (), "", "The forward–backward sweep, as it is carried out here."),
    "data": Kind("fit", ("data",), ("data",), "fit", "Reported counts by period."),
    "fit": Kind(
        "fit",
        ("fit_curves", "fit_errors"),
        *_FIT,
        "The data, and the model at the stated and at the refitted values.",
    ),
    "sensitivity": _SENSITIVITY,
    "r0_contour": Kind(
        "reproduction",
        ("contours",),
        *_R0,
        "R0 as two parameters vary. The heavy line is R0 = 1 and the dot marks the study's values.",
    ),
    "prcc": _PRCC,
    "uncontrolled": Kind("simulate", ("runs",), ("simulate",), "simulate", "The course without control."),
    "phase_plane": Kind(
        "simulate",
        ("runs", "equilibria"),
        ("simulate",),
        "simulate",
        "Paths from several starts, and the equilibria.",
    ),
    "controlled": Kind("control", ("strategies",), *_OPTIMA, "The course under optimal control."),
    "controls": Kind("control", ("strategies",), *_OPTIMA, "The optimal controls over time."),
    "objective": Kind("control", ("strategies",), *_OPTIMA, "The optimal cost J of each strategy against the order."),
    "profiles": Kind(
        "robustness",
        ("profiles",),
        *_FIT,
        "Profile likelihoods on per-period counts. Values whose deviance is under the line lie in the 95% interval.",
    ),
    "draws": Kind(
        "robustness",
        ("draws",),
        *_DRAWN,
        "The cost-effectiveness plane: each strategy solved again for each draw.",
    ),
    "acceptability": Kind(
        "robustness",
        ("acceptability", "acceptability_spent"),
        *_DRAWN,
        "The share of draws in which each strategy has the highest net benefit.",
    ),
    "budget": _BUDGET,
}

TABLES = {
    "states": Kind("model", (), ("states",), "", "The states and their initial values."),
    "parameters": Kind("model", (), (), "", "The parameters, their values, and where each value comes from."),
    "controls": Kind("model", (), (), "", "The controls and their bounds."),
    "data_quantities": Kind(
        "fit",
        ("data_quantities",),
        ("data", "derive"),
        "",
        "Quantities derived from the data, beside the study's values.",
    ),
    "estimates": Kind(
        "fit",
        ("estimates", "data_quantities"),
        ("data", "derive", "fit"),
        "fit",
        "The study's values beside those refitted or derived from the data here.",
    ),
    "fit_errors": Kind("fit", ("fit_errors",), *_FIT, "Errors of the fit at the stated and at the refitted values."),
    "sensitivity": _SENSITIVITY,
    "prcc": _PRCC,
    "equilibria": Kind("reproduction", ("equilibria", "r0"), *_R0, "The disease-free and endemic states."),
    "stability": Kind(
        "reproduction",
        ("stability", "r0", "eigenvalues"),
        *_R0,
        "Local stability. A state is stable when each eigenvalue has |arg λ| above απ/2; angles are in units of π.",
    ),
    "formulas": Kind("reproduction", ("formulas",), *_R0, "The study's closed forms beside the values of its model."),
    "descartes": Kind(
        "reproduction",
        ("descartes", "polynomial"),
        *_R0,
        "Positive roots that Descartes' rule allows the endemic polynomial, for each pattern of signs.",
    ),
    "threshold": Kind(
        "reproduction",
        ("threshold",),
        *_R0,
        "Equilibria on each side of R0 = 1, at the study's values and on a seeded sample round them: "
        "numbers of parameter sets.",
    ),
    "objective": Kind("control", ("strategies",), *_OPTIMA, "The optimal cost J by strategy and order."),
    "evidence": Kind(
        "control",
        ("strategies",),
        *_OPTIMA,
        "Evidence for each optimum: its residual, the grid error of the converged J, the relative gap to a direct "
        "method from another start, and the relative margin over every smaller set of controls.",
    ),
    "outcomes": Kind(
        "economics",
        ("strategies",),
        *_ECONOMICS,
        "Cost, burden, and burden averted (in person-time) by strategy.",
    ),
    "ratios": Kind(
        "economics",
        ("strategies",),
        *_ECONOMICS,
        "Infection averted ratio (IAR) and average cost-effectiveness ratio (ACER). Averted is person-time.",
    ),
    "against_none": Kind(
        "economics",
        ("strategies",),
        *_ECONOMICS,
        "Each strategy against no control: the change in cost for each unit of burden averted.",
    ),
    "icer": Kind(
        "economics",
        ("icer",),
        *_ECONOMICS,
        "Incremental cost-effectiveness ratios from a (0, 0) row, by stepwise elimination and by dominance. "
        "Averted is person-time.",
    ),
    "icer_measures": Kind(
        "robustness",
        ("icer_measures",),
        *_ECONOMICS,
        "The ratios again with doing nothing as an option, with intervention cost alone, and with new infections.",
    ),
    "identifiability": Kind(
        "robustness",
        ("identifiability",),
        *_FIT,
        "Estimates and 95% profile intervals on per-period counts. On an open side a bound sets the end, not the data.",
    ),
    "model_comparison": Kind(
        "robustness",
        ("model_comparison",),
        *_FIT,
        "Whether the data support an order below 1, as the study fits them and as incidence.",
    ),
    "decision": Kind(
        "robustness", ("decision",), *_DRAWN, "Outcomes over the parameter draws: medians and 95% ranges."
    ),
    "budget": _BUDGET,
}
