"""Ground motion and exact mathematics on it. Knows nothing of the machine."""

from importlib import import_module
from typing import Any

import lazy_loader

_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name in ("ground", "io", "methods", "quality"):
        return import_module(f"{__name__}.{name}")
    return _public(name)
