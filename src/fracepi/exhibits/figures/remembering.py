"""Answers that matplotlib works out again for each pass of the layout, each format and each figure.

They are a third of the time of saving. The methods are private, so one that a release lacks is left alone, and a
test compares the pictures with and without them.
"""

import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from matplotlib.axis import Axis
from matplotlib.font_manager import FontManager, FontProperties
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

MOST_ANSWERS = 20_000
_answers: dict[Hashable, Any] = {}


def _forget() -> None:
    """A typeset formula holds an open font file, which two processes cannot share."""
    _answers.clear()
    getattr(getattr(MathTextParser, "_parse_cached", None), "cache_clear", lambda: None)()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)


@contextmanager
def remembering() -> Iterator[None]:
    """For figures in the project's style, which do not change within the block except by their layout."""
    if len(_answers) > MOST_ANSWERS:
        _answers.clear()
    replacements = [
        (Text, "_get_layout", _kept_by(_look_of_text)),
        (MathTextParser, "parse", _kept_by(lambda parser, *given: (*vars(parser).values(), *map(_frozen, given)))),
        (FontManager, "_find_fonts_by_props", _kept_by(lambda _, *given: tuple(map(_frozen, given)))),
        (Axis, "_update_ticks", _kept_until_resized),
    ]
    with ExitStack() as originals:
        for owner, name, replace in replacements:
            if method := vars(owner).get(name):
                setattr(owner, name, replace(method))
                originals.callback(setattr, owner, name, method)
        yield


def _kept_by(key_of: Callable[..., Hashable]) -> Callable[[Any], Any]:
    def replace(method: Any) -> Any:
        def kept(*arguments: Any, **options: Any) -> Any:
            key = method, key_of(*arguments), *options.items()
            if key not in _answers:
                _answers[key] = method(*arguments, **options)
            return _answers[key]

        return kept

    return replace


def _frozen(value: Any) -> Hashable:
    return tuple(map(str, vars(value).values())) if isinstance(value, FontProperties) else value


def _look_of_text(text: Any, renderer: Any) -> tuple[Any, ...]:
    alignment = text.get_horizontalalignment(), text.get_verticalalignment(), text._get_multialignment()
    turn = text.get_rotation(), text.get_rotation_mode()
    letters = text._get_wrapped_text(), text.get_parse_math(), _frozen(text.get_fontproperties()), text._linespacing
    # PDF and SVG come in one wrapper, and measure differently.
    return letters, alignment, turn, text.figure.dpi, type(getattr(renderer, "_renderer", renderer))


def _kept_until_resized(method: Any) -> Any:
    last: dict[Axis, tuple[Hashable, Any]] = {}

    def kept(axis: Any) -> Any:
        place = *axis.get_view_interval(), *axis.axes.bbox.size / axis.figure.dpi
        if last.get(axis, (None,))[0] != place:
            last[axis] = place, method(axis)
        return last[axis][1]

    return kept
