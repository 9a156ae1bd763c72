"""Age groups whose labels show that they overlap, such as 0-17 beside 0-4 and 5-17."""

import math
import re

import numpy as np

_YEARS = r" ?(?:y|yrs?|years?|ans|anos|tahun)?"
_BETWEEN = re.compile(rf"(\d{{1,3}}) ?(?:[-–_]|to|a) ?(\d{{1,3}}){_YEARS}")
_FROM = re.compile(rf"(?:>=|≥) ?(\d{{1,3}}){_YEARS}|(\d{{1,3}}){_YEARS} ?(?:\+|plus|(?:and|or) (?:over|older)){_YEARS}")
_BELOW = re.compile(rf"(?:<|under) ?(\d{{1,3}}){_YEARS}")


def _ages(label: str) -> tuple[float, float] | None:
    """The youngest and oldest age in a group."""
    if found := _BETWEEN.fullmatch(label):
        return int(found[1]), int(found[2])
    if found := _FROM.fullmatch(label):
        return int(found[1] or found[2]), math.inf
    return (0, int(found[1]) - 1) if (found := _BELOW.fullmatch(label)) else None


def overlapping_ages(matrix: np.ndarray, names: list[str]) -> dict[int, str]:
    """The groups to leave out so that each age counts once, with the reason. `matrix` has a row for each name.

    A wide group goes if narrower ones make it up. Otherwise the narrower ones go.
    """
    groups = {label: ages for label, name in enumerate(names) if (ages := _ages(name))}
    found: dict[int, str] = {}
    for wide, (low, high) in sorted(groups.items(), key=lambda group: (group[1][0], -group[1][1])):
        within = [
            label
            for label, (young, old) in groups.items()
            if label != wide and label not in found and low <= young and old <= high
            if (matrix[label] <= matrix[wide]).all() and matrix[label].any()  # groups may change over the years
        ]
        if wide in found or not within:
            continue
        reached = low - 1
        for young, old in sorted(groups[label] for label in within):
            reached = max(reached, old) if young <= reached + 1 else reached
        if reached >= high and matrix[within].sum(axis=0)[matrix[wide] > 0].all():
            found[wide] = "covers the ages of other labels"
        else:
            found |= dict.fromkeys(within, f"lies within '{names[wide]}'")
    return found
