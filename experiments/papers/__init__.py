"""The four papers, done again. Each has a package here with a function `reproduce`."""

from importlib import import_module

from experiments.papers.reproduction import Reproduction
from signals.errors import require_choice, require_seed
from signals.progress import Progress

PAPERS = ("aki1957", "cho2004", "yamanaka1994", "huang1990")


def reproduce(name: str, *, seed: int = 0, progress: Progress | None = None) -> Reproduction:
    """Compute a paper's figures and tables, and check them against its printed numbers.

    Args:
        name: "aki1957", "cho2004", "huang1990" or "yamanaka1994".
        seed: The seed of the simulated records.
        progress: Called now and then with the fraction of the work that is done.

    Returns:
        The paper's `plates`, `tables` and `checks`. Its `plate(number)` draws one figure.
    """
    require_choice("The paper", name, PAPERS)
    require_seed(seed)
    module = import_module(f"experiments.papers.{name}")
    reproduction: Reproduction = module.reproduce(seed, progress or (lambda fraction: None))
    return reproduction
