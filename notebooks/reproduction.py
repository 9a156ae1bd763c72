# %% [markdown]
# # Can the disease invade, and which parameters decide that?
#
# $R_0$ is the spectral radius of the next-generation matrix at the disease-free state. A few cases grow into an
# outbreak when it is above 1. In a periodic model it is taken along the disease-free cycle.

# %% tags=["parameters"]
results = "../results/dengue-sex"
study_file = "../studies/dengue-sex/study.yaml"

# %%
import pandas as pd

import fracepi
from fracepi.stages.page import Page
from fracepi.stages.reproduction import show
from fracepi.stages.sampling import show as show_sampling

page = Page(results, "reproduction", study_file)
study = page.study

# %%
pd.read_csv(f"{results}/r0.csv")[["variant", "r0", "endemic"]]

# %% [markdown]
# ## The strongest levers
#
# An index of 0.5 means that a rise of 1% in the parameter raises $R_0$ by 0.5%. Look for a large index on a
# parameter that an intervention can change. An empty index does not exist, as for a birth rate that must equal
# the death rate.

# %%
indices = pd.read_csv(f"{results}/sensitivity.csv").drop_duplicates("parameter").set_index("parameter")["index"]
strongest = indices.sort_values(key=abs, ascending=False).head(5)
strongest.to_frame()

# %% [markdown]
# ## Where the epidemic settles
#
# Endemic states are searched for from many starts, and finding none is a result. The usual pattern is one stable
# endemic state exactly when the disease-free state is unstable.

# %%
pd.read_csv(f"{results}/stability.csv")[["variant", "equilibrium", "stable", "largest_real_part"]]

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`, and shows nothing if the study has no such item.

# %%
page.show(show.sensitivity_figure)

# %%
page.show(show.sensitivity_table)

# %%
page.show(show.r0_contour_figure)

# %%
page.show(show.equilibria_table)

# %%
page.show(show.stability_table)

# %%
page.show(show.formulas_table)

# %%
page.show(show.descartes_table)

# %%
page.show(show_sampling.prcc_figure)

# %%
page.show(show_sampling.prcc_table)

# %%
page.show(show_sampling.threshold_table)

# %% [markdown]
# ## What if the strongest lever were halved?
#
# The index predicts a small change. For a large one, the exact value can differ.

# %% tags=["explore"]
name = strongest.index[0]
halved = {name: study.model().values().given[name] / 2}
predicted = fracepi.r0(study) * 0.5 ** strongest.iloc[0]
pd.Series({"now": fracepi.r0(study), "predicted": predicted, "exact": fracepi.r0(study, values=halved)}, name="R0")
