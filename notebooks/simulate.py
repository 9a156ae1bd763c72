# %% [markdown]
# # Without control
#
# Every control is held at zero. A lower order gives the system a longer memory: it moves faster at
# first and settles more slowly.

# %% tags=["parameters"]
settings = ""
output = "."
formats = ["png"]

# %%
from fracepi.exhibits.page import Page

page = Page(settings, output, formats)

# %% [markdown]
# ## Courses
#
# Each run is solved to the study's tolerance, or on its own fixed grid if it sets one.

# %%
page.show("uncontrolled", "phase_plane")
