# %% [markdown]
# # Robustness
#
# These analyses are not part of a replication. They ask how far its conclusions can be trusted.

# %% tags=["parameters"]
settings = ""
output = "."
formats = ["png"]

# %%
from fracepi.exhibits.page import Page

page = Page(settings, output, formats)

# %% [markdown]
# ## What the data identify
#
# Errors in cumulative counts are not independent, so the intervals rest on per-period counts with a
# negative binomial error. A flat profile is a parameter that the data do not determine.

# %%
page.show("profiles", "identifiability", "model_comparison")

# %% [markdown]
# ## Other measures of cost and effect
#
# $J$ already contains the disease burden, so a ratio of $J$ to burden averted counts the burden twice.

# %%
page.show("icer_measures")

# %% [markdown]
# ## Uncertainty in the decision
#
# Every strategy is solved again for each draw of the parameters, with doing nothing as an option.

# %%
page.show("draws", "acceptability", "decision")

# %% [markdown]
# ## A shared budget
#
# The budget bounds the integral of the spending rate over all controls together.

# %%
page.show("budget")
