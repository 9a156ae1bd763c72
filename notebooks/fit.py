# %% [markdown]
# # Does the model follow the reported cases?
#
# Counts are read from the study's files as they stand. Nothing is filled in, unless the study derives a missing
# period from a stated total, and then it is marked.

# %% tags=["parameters"]
results = "../results/dengue-sex"
study_file = "../studies/dengue-sex/study.yaml"

# %%
import pandas as pd

import fracepi
from fracepi.stages.data import show as show_data
from fracepi.stages.fit import show
from fracepi.stages.page import Page

page = Page(results, "fit", study_file)
study = page.study

# %% [markdown]
# ## What was read
#
# Check the totals against the publisher's own before trusting anything that follows.

# %%
data = pd.read_csv(f"{results}/data.csv")
data.groupby(["table", "group"]).agg(periods=("period", "size"), total=("value", "sum"), derived=("derived", "sum"))

# %% [markdown]
# A wrong guess, or a row that should not have been left out, changes every count above.

# %%
account = pd.read_csv(f"{results}/data_account.csv")
account.loc[account["kind"] != "read", ["table", "kind", "subject", "detail", "count"]]

# %% [markdown]
# ## The estimates
#
# An estimate that rests on a bound was set by that bound, and not by the data.

# %%
estimates = pd.read_csv(f"{results}/estimates.csv")
estimates.assign(ratio=estimates["estimate"] / estimates["stated"])[
    ["parameter", "stated", "estimate", "ratio", "at_bound"]
]

# %% [markdown]
# ## Is it the best fit?
#
# Each row is an optimum, with the number of starts that ended there. The first start is the study's own. If only
# one or two reach the top, a better fit may exist.

# %%
starts = pd.read_csv(f"{results}/fit_starts.csv")
ends = starts.groupby(starts["log_likelihood"].round(1)).agg(starts=("start", "size"), first_start=("start", "min"))
ends.sort_index(ascending=False).head()

# %% [markdown]
# ## The errors
#
# If estimates far from the stated values have nearly the same squared error, the data do not identify the
# parameters.

# %%
curves = pd.read_csv(f"{results}/fit_curves.csv")
residuals = curves[["stated", "refitted"]].sub(curves["observed"], axis=0)
(residuals**2).groupby(curves["column"]).sum()

# %% [markdown]
# ## Does it predict?
#
# About 95% of the counts should lie inside their intervals, and successive residuals should not be correlated.
# With `fit.holdout`, a useful model also has a smaller mean absolute error (`mae`) than the naive forecasts.

# %%
checks = pd.read_csv(f"{results}/prediction_checks.csv", index_col="column")
checks.drop(columns="variant").dropna(axis=1, how="all").T

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`, and shows nothing if the study has no such item.

# %%
page.show(show_data.data_figure)

# %%
page.show(show_data.data_read_figure)

# %%
page.show(show_data.data_account_table)

# %%
page.show(show_data.data_quantities_table)

# %%
page.show(show.fit_figure)

# %%
page.show(show.estimates_table)

# %%
page.show(show.fit_errors_table)

# %%
page.show(show.forecast_figure)

# %%
page.show(show.fit_checks_table)

# %% [markdown]
# ## What if the later stages used the refitted values?
#
# They use the stated ones unless the config says `parameters: refitted`. This shows what the choice does to R0.

# %% tags=["explore"]
refitted = study.with_values(dict(zip(estimates["parameter"], estimates["estimate"], strict=True)))
pd.Series({"stated": fracepi.r0(study), "refitted": fracepi.r0(refitted)}, name="R0")
