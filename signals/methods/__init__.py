"""From ambient noise to wave velocity: SPAC, CCA, f-k, H/V, and one grading for all."""

import lazy_loader

__getattr__, *_ = lazy_loader.attach(__name__, ["cca", "fk", "hv", "spac"])
