# %% [markdown]
# # Model
#
# Everything here comes from the study file. The adjoint equations and the control law are derived from
# the Hamiltonian $H = L + \lambda \cdot f$, where $L$ is the running cost and $f$ the right-hand side.

# %% tags=["parameters"]
settings = ""
output = "."
formats = ["png"]

# %%
from fracepi.exhibits.page import Page

page = Page(settings, output, formats)

# %% [markdown]
# ## Compartments and values
#
# A value marked *assumed* or *recovered* is one that the source omits or misstates.

# %%
page.show("flow_diagram", "states", "parameters", "controls")

# %% [markdown]
# ## Equations
#
# With an order below 1 the adjoint equation is right-sided: it remembers the future of the state.

# %%
page.show_equations()

# %% [markdown]
# ## How optima are found
#
# The sweep alternates between the state and the adjoint until the control stops moving.

# %%
page.show("sweep_flowchart")
