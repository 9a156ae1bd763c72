# %% [markdown]
# # What is the model, and what follows from it?
#
# Everything here comes from the study file. Nothing has been solved yet, so this is the place to check that the
# file says what the paper says.

# %% tags=["parameters"]
results = "../results/dengue-sex"
study_file = "../studies/dengue-sex/study.yaml"

# %%
import json
from pathlib import Path

import pandas as pd
from IPython.display import Markdown

import fracepi
from fracepi.stages.model import show
from fracepi.stages.page import Page

page = Page(results, "model", study_file)
study = page.study

# %% [markdown]
# ## The values
#
# A value whose source is *assumed* or *recovered* is one that the paper omits or misstates. Results that rest on
# it are weaker evidence than the others.

# %%
model = study.model()
values = pd.DataFrame(
    {"name": name, "written": quantity.value, "value": model.values().given[name], "source": quantity.source}
    for name, quantity in model.numbers.items()
)
values

# %% [markdown]
# ## The equations
#
# The adjoint equations and the control law are derived from the Hamiltonian $H = L + \lambda \cdot f$, where $L$
# is the running cost and $f$ the right-hand side. Compare them term by term with any that were derived by hand.
# Below order 1 the adjoint equation is right-sided, so it remembers the future of the state.

# %%
system = json.loads(Path(f"{results}/optimality.json").read_bytes())["base"]
lines = []
for title, equations in system.items():
    lines += [f"**{title}**", *(f"$${left} = {' '.join(terms)}$$" for left, terms in equations)]
Markdown("\n\n".join(lines))

# %% [markdown]
# ## The published figures and tables
#
# Each cell below calls one function of the stage's `show.py`, and shows nothing if the study has no such item.

# %%
page.show(show.flow_diagram_figure)

# %%
page.show(show.control_diagram_figure)

# %%
page.show(show.states_table)

# %%
page.show(show.parameters_table)

# %%
page.show(show.controls_table)

# %%
page.show(show.inputs_table)

# %%
page.show(show.sweep_flowchart_figure)

# %% [markdown]
# ## What if the first parameter were a tenth larger?
#
# The table gives each state after one unit of time. A state that does not move at all is not reached by that
# parameter.

# %% tags=["explore"]
name = model.free_parameters[0]
larger = {name: 1.1 * model.values().given[name]}
before, after = fracepi.simulate(study, horizon=1), fracepi.simulate(study, horizon=1, values=larger)
pd.DataFrame({"as stated": before.iloc[-1], f"larger {name}": after.iloc[-1]})
