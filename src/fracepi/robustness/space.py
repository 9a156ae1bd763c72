"""The search space, which the fit shares, is in `fracepi.analysis.space`."""

from fracepi.analysis.space import REACH, WIDENING, Axis, Space

__all__ = ["REACH", "WIDENING", "Axis", "Space"]
