"""The several pictures of one result."""

import base64
from collections.abc import Callable, Iterator
from functools import wraps
from html import escape
from typing import Any, ParamSpec

from experiments.plots.style import Picture

Arguments = ParamSpec("Arguments")
Named = Iterator[tuple[str, Picture]]


class Pictures(Named):
    """A result's matplotlib figures, each drawn when it is needed.

    A notebook shows them all. Iterating gives each with its name, once, and `pictures["name"]`
    gives one.
    """

    def __init__(self, draw: Callable[[], Named]) -> None:
        self._draw, self._left = draw, draw()

    def __next__(self) -> tuple[str, Picture]:
        return next(self._left)

    def __getitem__(self, wanted: str) -> Picture:
        names = []
        for name, figure in self._draw():
            if name == wanted:
                return figure
            names.append(name)
        raise KeyError(f"There is no picture {wanted!r}, only {', '.join(names)}.")

    def _repr_html_(self) -> str:
        return "\n".join(
            f'<img alt="{escape(name)}" style="max-width: 100%" '
            f'src="data:image/png;base64,{base64.b64encode(figure._repr_png_()).decode()}">'
            for name, figure in self._draw()
        )


def pictures(draw: Callable[Arguments, Named]) -> Callable[Arguments, Pictures]:
    """Make a generator of named figures return `Pictures`."""

    def kept(value: Any) -> Any:
        return tuple(value) if isinstance(value, Iterator) else value

    @wraps(draw)
    def plot(*args: Arguments.args, **options: Arguments.kwargs) -> Pictures:
        given, named = list(map(kept, args)), {name: kept(v) for name, v in options.items()}
        return Pictures(lambda: draw(*given, **named))

    return plot
