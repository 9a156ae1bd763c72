"""The best cost, and its split between the controls, at each budget."""

import pandas as pd

from fracepi.robustness.budget import budget_curve
from fracepi.stages.task import Tables, Task


def solve_budgets(task: Task) -> Tables:
    return {"budget": pd.concat(budget_curve(task.study, name) for name in task.study.variants("budgets"))}
