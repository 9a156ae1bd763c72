# %% [markdown]
# # R0 and equilibria
#
# $R_0$ is the spectral radius of the next-generation matrix at the disease-free state that the model
# reaches once its infected compartments are emptied.

# %% tags=["parameters"]
settings = ""
output = "."
formats = ["png"]

# %%
from fracepi.exhibits.page import Page

page = Page(settings, output, formats)

# %% [markdown]
# ## Sensitivity
#
# An index of 0.5 means that a rise of 1% in the parameter raises $R_0$ by 0.5%. Rank correlations ask
# the same question over whole ranges.

# %%
page.show("sensitivity", "r0_contour", "prcc")

# %% [markdown]
# ## Equilibria and stability
#
# Endemic states are searched for from many starts, and finding none is a result. A state is stable
# when every eigenvalue of the Jacobian has $|\arg\lambda| > \alpha\pi/2$.

# %%
page.show("equilibria", "stability", "formulas")

# %% [markdown]
# ## The threshold
#
# Sign patterns bound the number of endemic states. A sample can refute a theorem but not prove it.

# %%
page.show("descartes", "threshold")
