"""Optimal control of integer-order and fractional epidemic models from one study file."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fracepi.errors import CaseFileError, FracepiError, SolverError, StudyError

if TYPE_CHECKING:
    from fracepi.analysis.as_run import AsRunResult, as_run
    from fracepi.analysis.branches import bifurcation
    from fracepi.analysis.control import Optimum, optimal_control
    from fracepi.analysis.disease_free import ReproductionWarning
    from fracepi.analysis.economics import icer
    from fracepi.analysis.equilibria import equilibria
    from fracepi.analysis.evidence import constant_effort
    from fracepi.analysis.fitting import Fit, fit
    from fracepi.analysis.net_benefit import acceptability, evpi
    from fracepi.analysis.reproduction import r0, sensitivity
    from fracepi.analysis.sampling import prcc
    from fracepi.analysis.settings import ToleranceWarning, TroughWarning
    from fracepi.analysis.simulation import simulate
    from fracepi.cases.reader import read_cases
    from fracepi.claims.derivations import compare_derivations
    from fracepi.stages.loading import load
    from fracepi.study.conservation import ConservationWarning
    from fracepi.study.study import Study

__version__ = "0.1.0"

# Names load on first use, so that a workflow job pays only for the libraries it needs.
HOMES = {
    "AsRunResult": "analysis.as_run",
    "ConservationWarning": "study.conservation",
    "Fit": "analysis.fitting",
    "Optimum": "analysis.control",
    "ReproductionWarning": "analysis.disease_free",
    "Study": "study.study",
    "ToleranceWarning": "analysis.settings",
    "TroughWarning": "analysis.settings",
    "acceptability": "analysis.net_benefit",
    "as_run": "analysis.as_run",
    "bifurcation": "analysis.branches",
    "compare_derivations": "claims.derivations",
    "constant_effort": "analysis.evidence",
    "equilibria": "analysis.equilibria",
    "evpi": "analysis.net_benefit",
    "fit": "analysis.fitting",
    "icer": "analysis.economics",
    "load": "stages.loading",
    "optimal_control": "analysis.control",
    "prcc": "analysis.sampling",
    "r0": "analysis.reproduction",
    "read_cases": "cases.reader",
    "sensitivity": "analysis.reproduction",
    "simulate": "analysis.simulation",
}

__all__ = [
    "AsRunResult",
    "CaseFileError",
    "ConservationWarning",
    "Fit",
    "FracepiError",
    "Optimum",
    "ReproductionWarning",
    "SolverError",
    "Study",
    "StudyError",
    "ToleranceWarning",
    "TroughWarning",
    "acceptability",
    "as_run",
    "bifurcation",
    "compare_derivations",
    "constant_effort",
    "equilibria",
    "evpi",
    "fit",
    "icer",
    "load",
    "optimal_control",
    "prcc",
    "r0",
    "read_cases",
    "sensitivity",
    "simulate",
]


def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module 'fracepi' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"fracepi.{HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
