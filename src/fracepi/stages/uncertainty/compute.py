"""Drawing parameters, scoring the strategies in each draw, and summarising the decision."""

from fracepi.robustness import draws
from fracepi.robustness.decision import acceptability, acceptability_frontier, decision_summary, perfect_information
from fracepi.stages.task import Tables, Task


def draw_parameters(task: Task) -> Tables:
    study, settings = task.study, task.settings
    starts = task.table("fit_starts", ["variant"]) if "fit_starts" in task.inputs else None
    return {"parameter_draws": draws.parameter_draws(study, settings["draws"], settings["seed"], starts)}


def solve_draws(task: Task) -> Tables:
    batch = task.table("parameter_draws", ["variant"])[task.part["first"] : task.part["last"]]
    return {"draws": draws.solve_draws(task.study, batch)}


def summarise_draws(task: Task) -> Tables:
    study, solved = task.study, task.table("draws")
    return {
        "draws": solved,
        "acceptability": acceptability(study, solved),
        "acceptability_spent": acceptability(study, solved, cost="spent"),
        "decision": decision_summary(study, solved),
        "frontier": acceptability_frontier(study, solved),
        "perfect_information": perfect_information(study, solved),
    }
