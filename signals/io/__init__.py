"""Recordings, coordinates, curves and models, in and out."""

import lazy_loader

__getattr__, *_ = lazy_loader.attach(__name__, ["coordinates"])
