"""A kind of figure or printed table, as a stage declares it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from fracepi.study.model import Model
from fracepi.study.study import Study


@dataclass(frozen=True, kw_only=True)
class Kind:
    caption: str
    tables: Sequence[str] = ()
    """The result tables without which it cannot be shown."""
    uses: Sequence[str] = ()
    """Other result tables that it reads if the study has them."""
    section: str = ""
    """The section of the study file whose variants it shows."""
    topics: Sequence[str] = ()
    """The assumed or recovered settings of these topics are named in its caption."""
    compares: Sequence[str] = ()
    """What a figure's `compare` may be."""
    objection: Callable[[Model, Any], str] = lambda model, spec: ""
    """Why a study's entry cannot be shown, if it cannot."""

    when: Callable[[Study], object] = lambda study: True
    """Whether a study that does not list this kind may get it."""
    rank: int = 0
    """A study that lists none gets the ranked kinds, numbered in this order. A new rank would renumber its files."""
    added: bool = True
    """Where it gets no number, it is added under the kind's name."""
    each_variant: bool = True
    """Unlisted, it shows every variant of its section, and not only the first."""
    views: Callable[[Study], Sequence[dict[str, Any]]] = lambda study: [{}]
    """The options of each unlisted entry."""

    notebook: str = ""
    """By default the stage's."""
    stage: str = ""
    module: str = ""
    """The registry fills in these two."""
