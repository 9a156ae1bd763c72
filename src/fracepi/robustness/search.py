"""The search for the greatest likelihood, which the fit shares, is in `fracepi.analysis.search`."""

from fracepi.analysis.search import GRID_ERROR, Peak, highest, maximise, plausible, starting_positions

__all__ = ["GRID_ERROR", "Peak", "highest", "maximise", "plausible", "starting_positions"]
