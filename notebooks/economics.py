# %% [markdown]
# # Cost-effectiveness
#
# *Averted* is the time integral of the drop in the study's burden, so its unit is person-time, not cases.

# %% tags=["parameters"]
settings = ""
output = "."
formats = ["png"]

# %%
from fracepi.exhibits.page import Page

page = Page(settings, output, formats)

# %% [markdown]
# ## Outcomes and average ratios
#
# The cost is $J$ unless the study defines another.

# %%
page.show("outcomes", "ratios", "against_none")

# %% [markdown]
# ## Incremental ratios
#
# Stepwise elimination compares neighbours in order of effect and always names one winner. Dominance
# removes only what another strategy, or a mix of two, beats on both counts.

# %%
page.show("icer")
