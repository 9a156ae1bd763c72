"""Multi-start fits and profile likelihoods, under each way of observing the cases."""

from fracepi.robustness.identifiability import identify
from fracepi.stages.task import Tables, Task


def identify_parameters(task: Task) -> Tables:
    fitted = task.table("fit_starts", ["variant"]) if "fit_starts" in task.inputs else None
    return identify(task.study, task.part["observation"], task.settings["starts"], task.settings["seed"], fitted)


def gather_identifiability(task: Task) -> Tables:
    tables = {name: task.table(name) for name in task.inputs}
    # The table has one row for each parameter, so the intervals under incidence get a table of their own.
    intervals = tables["identifiability"]
    as_incidence = intervals["observation"] == "incidence"
    return tables | {"identifiability": intervals[~as_incidence], "identifiability_incidence": intervals[as_incidence]}
