# %% [markdown]
# # How far can the conclusions be trusted?
#
# These analyses are not part of a replication. They ask whether the data determine the parameters, and whether
# the choice of strategy survives doubt about them.

# %% tags=["parameters"]
results = "../results/dengue-sex"
study_file = "../studies/dengue-sex/study.yaml"

# %%
import pandas as pd

import fracepi
from fracepi.stages.budget import show as show_budget
from fracepi.stages.economics import show as show_economics
from fracepi.stages.identifiability import show as show_identifiability
from fracepi.stages.page import Page
from fracepi.stages.uncertainty import show as show_uncertainty

page = Page(results, "robustness", study_file)
study = page.study

# %% [markdown]
# ## What the data identify
#
# A flat profile belongs to a parameter that the data do not determine. On an open side, a bound sets the end of
# the interval. Where `variance_inflation` is above 1, the interval has been widened for correlated residuals.

# %%
intervals = pd.read_csv(f"{results}/identifiability.csv")
intervals[["parameter", "estimate", "lower", "upper", "open_side", "verdict", "variance_inflation"]]

# %% [markdown]
# ## The strategies over the draws
#
# Each strategy's schedule is settled once and followed in every draw. Its cost leaves out the burden. Where the
# ranges of two strategies overlap widely, the choice between them rests on the parameters.

# %%
draws = pd.read_csv(f"{results}/draws.csv")
draws[~draws["failed"]].groupby("strategy")[["averted", "cost"]].quantile([0.025, 0.5, 0.975]).unstack()

# %% [markdown]
# ## Which to choose, and what knowing more is worth
#
# The choice is the strategy of greatest mean net benefit, even if another wins more draws. The expected value of
# perfect information (`evpi`) is largest near the willingness to pay at which that choice changes.

# %%
frontier = pd.read_csv(f"{results}/frontier.csv")
frontier[frontier["strategy"] != frontier["strategy"].shift()]

# %% [markdown]
# Optimising again in each draw presumes that the true draw is known. What it gains is only an upper bound.

# %%
pd.read_csv(f"{results}/perfect_information.csv")

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`, and shows nothing if the study has no such item.

# %%
page.show(show_identifiability.profiles_figure)

# %%
page.show(show_identifiability.identifiability_table)

# %%
page.show(show_identifiability.model_comparison_table)

# %%
page.show(show_economics.icer_measures_table)

# %%
page.show(show_uncertainty.draws_figure)

# %%
page.show(show_uncertainty.acceptability_figure)

# %%
page.show(show_uncertainty.decision_table)

# %%
page.show(show_uncertainty.frontier_table)

# %% [markdown]
# If the study has a series of budgets, its cost stops falling at the one that the unconstrained optimum spends.

# %%
page.show(show_budget.budget_figure)

# %%
page.show(show_budget.budget_table)

# %% [markdown]
# ## What if a unit averted were worth 1?
#
# This gives the share of draws in which each strategy has the highest net benefit, and the EVPI. Try other values.

# %% tags=["explore"]
complete = draws[~draws.groupby("draw")["failed"].transform("any")].rename(columns={"averted": "effect"})
fracepi.acceptability(complete, willingness_to_pay=1), fracepi.evpi(complete, willingness_to_pay=1)
