# %% [markdown]
# # What happens if nothing is done?
#
# Every control is held at zero. Each run is solved to the study's tolerance, or on its own fixed grid if it sets
# one.

# %% tags=["parameters"]
results = "../results/dengue-vertical"
study_file = "../studies/dengue-vertical/study.yaml"

# %%
import pandas as pd

import fracepi
from fracepi.stages.page import Page
from fracepi.stages.simulate import show

page = Page(results, "simulate", study_file)
study = page.study

# %% [markdown]
# ## Peaks and final sizes
#
# A lower order gives the system a longer memory, so it moves faster at first and settles more slowly. A
# compartment that goes below zero shows that the model has left its meaning.

# %%
runs = pd.read_csv(f"{results}/runs.csv")
first = runs[runs["scenario"].isna() & (runs["variant"] == runs["variant"].iloc[0])]
first[["order", "state", "peak", "peak_time", "final", "below_zero"]]

# %% [markdown]
# ## One trajectory
#
# Each row of that table names the file that holds its trajectory. The figures are drawn from these files.

# %%
trajectory = pd.read_csv(f"{results}/{runs['file'].iloc[0]}", index_col="t")
trajectory.iloc[:: max(1, len(trajectory) // 8)]

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`, and shows nothing if the study has no such item.

# %%
page.show(show.uncontrolled_figure)

# %%
page.show(show.phase_plane_figure)

# %%
page.show(show.operators_figure)

# %%
page.show(show.jumps_table)

# %% [markdown]
# ## Does the state jump at the start?
#
# The Caputo-Fabrizio and Atangana-Baleanu derivatives add a multiple of the present rate to each state. Unless the
# rates are zero at first, the given initial state does not solve the equations, and the run starts somewhere else.
# The table is empty for a Caputo or an ordinary derivative.

# %%
pd.read_csv(f"{results}/jumps.csv")

# %% [markdown]
# ## What if the horizon were twice as long?
#
# If the curves are still moving at the study's horizon, totals up to that time depend on the choice of horizon.

# %% tags=["explore"]
longer = fracepi.simulate(study, horizon=2 * trajectory.index[-1])
longer.plot(subplots=True, figsize=(7, 9))
