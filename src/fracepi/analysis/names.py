"""Keeping a model's own names apart from the fixed names of a result table."""

from collections.abc import Collection


def label(name: str, taken: Collection[str]) -> str:
    return f"{name} (model)" if name in taken else name
