"""Layered ground and the waves that it carries."""

import lazy_loader

__getattr__, *_ = lazy_loader.attach(__name__, ["depth", "inversion"])
