"""Aki's correlation computer, one file for each stage. `count` runs a record through it."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
