# %% [markdown]
# # Which strategy is worth its cost?
#
# *Averted* is the time integral of the drop in the study's burden. The cost here is $J$, as in control papers,
# unless the study defines another. Both are discounted if the study has `economics.discount`.

# %% tags=["parameters"]
results = "../results/dengue-sex"
study_file = "../studies/dengue-sex/study.yaml"

# %%
import pandas as pd

import fracepi
from fracepi.stages.economics import show
from fracepi.stages.page import Page

page = Page(results, "economics", study_file)
study = page.study

# %% [markdown]
# ## Costs against effects
#
# A strategy is *dominated* when another costs less and averts more, and *extended* when a mix of two others does.
# The ratio of each remaining strategy is its extra cost for each extra unit averted.

# %%
optima = pd.read_csv(f"{results}/strategies.csv", keep_default_na=False)
first = optima[(optima["variant"] == optima["variant"].iloc[0]) & (optima["order"] == optima["order"].iloc[0])]
options = first[["strategy", "cost", "averted"]].rename(columns={"averted": "effect"})
options

# %% [markdown]
# ## As papers compare them
#
# Stepwise elimination compares neighbours in order of effect, and always names one winner. Where `unresolved` is
# true, two effects differ by less than their numerical error, and the ratio means nothing.

# %%
ratios = pd.read_csv(f"{results}/icer.csv")
ratios[ratios["variant"] == ratios["variant"].iloc[0]][["order", "strategy", "status", "icer", "chosen", "unresolved"]]

# %% [markdown]
# ## Does the benefit last?
#
# A control can postpone infections to just after the horizon. Here each run goes on without control, and
# `returned` is the share of what was averted that then comes back.

# %%
later = pd.read_csv(f"{results}/rebound.csv")
later[["variant", "strategy", "horizon", "until", "averted", "averted_later", "returned", "rebounds"]]

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`, and shows nothing if the study has no such item.

# %%
page.show(show.outcomes_table)

# %%
page.show(show.ratios_table)

# %%
page.show(show.against_none_table)

# %%
page.show(show.icer_table)

# %%
page.show(show.rebound_table)

# %% [markdown]
# ## What if only the spending on controls counted as cost?
#
# $J$ already holds the burden of disease, so a ratio of $J$ to the burden averted counts that burden twice.

# %% tags=["explore"]
nothing = pd.DataFrame({"strategy": ["do nothing"], "cost": [0.0], "effect": [0.0]})
fracepi.icer(pd.concat([nothing, options.assign(cost=first["spent"])], ignore_index=True))
