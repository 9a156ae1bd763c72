# %% [markdown]
# # Is it enough to push $R_0$ below 1?
#
# $R_0$ says whether a few cases can start an outbreak. It does not say whether a disease that is already
# established will go. For that, the equilibria are followed as one parameter moves.

# %% tags=["parameters"]
results = "../results/dengue-sex"
study_file = "../studies/dengue-sex/study.yaml"

# %%
import pandas as pd

import fracepi
from fracepi.stages.bifurcation import show
from fracepi.stages.page import Page

page = Page(results, "bifurcation", study_file)
study = page.study

# %% [markdown]
# ## The direction at the threshold
#
# A forward branch leaves the disease-free state towards $R_0 > 1$. A backward one leaves towards $R_0 < 1$, and
# turns at a fold. `least_r0` is how far $R_0$ must fall before no endemic state is left.

# %%
summary = pd.read_csv(f"{results}/bifurcation.csv")
summary[["variant", "parameter", "threshold", "direction", "least_r0", "below_one_suffices"]]

# %% [markdown]
# ## The branches
#
# Branch 0 is disease-free. Look for a stable endemic stretch with $R_0 < 1$: there the outcome depends on how many
# are infected at the start. Where no branch is stable, expect lasting waves.

# %%
branches = pd.read_csv(f"{results}/branches.csv")
branches.groupby(["variant", "branch", "stable"])["r0"].agg(["min", "max"]).round(4)

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`.

# %%
page.show(show.bifurcation_figure)

# %%
page.show(show.bifurcation_table)

# %% [markdown]
# ## What if the parameter went ten times as far?
#
# The answer above holds only for its range. A wider one may show a fold or a Hopf point beyond it.

# %% tags=["explore"]
stated = study.spec.reproduction.bifurcation
lower, upper = stated.range
wider = fracepi.bifurcation(study, range=(lower / 10, 1 if stated.parameter == "order" else 10 * upper))
pd.Series({"least R0": wider.least_r0, "folds": len(wider.folds), "Hopf points": len(wider.hopf)})
