"""What a person does with the machine: replay a record, tune it, repeat the papers."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
