# %% [markdown]
# # Data and fit
#
# Counts are read from the study's files as they stand. Nothing is filled in, unless the study derives a
# period from a stated total, and then it is marked.

# %% tags=["parameters"]
settings = ""
output = "."
formats = ["png"]

# %%
from fracepi.exhibits.page import Page

page = Page(settings, output, formats)

# %% [markdown]
# ## Data
#
# Demographic rates are computed from the same tables, to check the values that the study uses.

# %%
page.show("data", "data_quantities")

# %% [markdown]
# ## Least squares
#
# The fit starts from the study's starting values and stays inside its bounds. If it lands far from the
# stated values with nearly the same error, the data do not identify the parameters.

# %%
page.show("fit", "estimates", "fit_errors")
