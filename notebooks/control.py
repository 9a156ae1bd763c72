# %% [markdown]
# # Which strategy costs least, and is its optimum to be trusted?
#
# Each strategy frees some of the controls and minimises the cost $J$ over them.

# %% tags=["parameters"]
results = "../results/dengue-sex"
study_file = "../studies/dengue-sex/study.yaml"

# %%
import pandas as pd

import fracepi
from fracepi.stages.control import show
from fracepi.stages.page import Page

page = Page(results, "control", study_file)
study = page.study

# %% [markdown]
# ## The optima
#
# A strategy with more free controls can never have a higher $J$ than one with fewer. An optimum is verified when
# a direct method from another start finds the same $J$, and no smaller set of controls does better.

# %%
optima = pd.read_csv(f"{results}/strategies.csv", keep_default_na=False)
first = optima[optima["variant"] == optima["variant"].iloc[0]]
first[["strategy", "order", "objective", "averted", "verified"]]

# %% [markdown]
# ## The cheapest schedule
#
# Where a control rests on its upper bound, more capacity would lower $J$. Controls usually fall to zero at the
# horizon, because nothing that happens after it is counted.

# %%
best = first.loc[first["objective"].idxmin()]
schedule = pd.read_csv(f"{results}/{best['file']}", index_col="t")
schedule.iloc[:: max(1, len(schedule) // 8)]

# %% [markdown]
# ## Would a steady effort do?
#
# `constant_share` is the part of the optimum's fall in $J$ that the best unchanging controls get. Near 1, timing
# hardly matters. It is empty where no steady effort keeps the constraints, or the optimum gains nothing.

# %%
first[["strategy", "order", "objective", "constant_objective", "constant_share"]]

# %% [markdown]
# ## What do the constraints cost?
#
# A price is the fall in $J$ for each unit by which a limit is eased. It is zero where the limit is never reached.

# %%
constraints = pd.read_csv(f"{results}/constraints.csv")
constraints.filter(["strategy", "order", "constraint", "first", "last", "slack", "price"])

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`, and shows nothing if the study has no such item.

# %%
page.show(show.controlled_figure)

# %%
page.show(show.controls_figure)

# %%
page.show(show.objective_figure)

# %%
page.show(show.constraints_figure)

# %%
page.show(show.objective_table)

# %%
page.show(show.constant_effort_table)

# %%
page.show(show.constraints_table)

# %%
page.show(show.schedule_table)

# %%
page.show(show.evidence_table)

# %% [markdown]
# ## What if the horizon were twice as long?
#
# This solves the cheapest strategy again. Pass `values={...}` in the same way to try other weights or rates.

# %% tags=["explore"]
longer = fracepi.optimal_control(study, best["strategy"], best["order"], horizon=2 * schedule.index[-1])
longer.trajectory[study.model().controls].plot(title=f"J = {longer.objective:,.0f}")
