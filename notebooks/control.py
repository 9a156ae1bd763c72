# %% [markdown]
# # Optimal control
#
# Each strategy frees a subset of the controls and minimises the cost $J$ over them.

# %% tags=["parameters"]
settings = ""
output = "."
formats = ["png"]

# %%
from fracepi.exhibits.page import Page

page = Page(settings, output, formats)

# %% [markdown]
# ## States and controls
#
# A control sits at its upper bound while the burden that it prevents outweighs its marginal cost.

# %%
page.show("controlled", "controls")

# %% [markdown]
# ## Costs and evidence
#
# An optimum is verified when a direct method from another start finds the same $J$, and no smaller set
# of controls does better.

# %%
page.show("objective", "evidence")
