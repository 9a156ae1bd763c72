from importlib import import_module
from typing import Any

from fracepi.exhibits.exhibit import Exhibit as Exhibit


def __getattr__(name: str) -> Any:
    return getattr(import_module("fracepi" + ".stages.catalogue"), name)
