"""`label`, which the fit shares, is in `fracepi.analysis.names`."""

from fracepi.analysis.names import label

__all__ = ["label"]
