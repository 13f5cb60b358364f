"""`--every`, for each command that has it: check, compute, print and store."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from experiments.commands.inputs import Field
from experiments.output.console import number, progress_bar, show_table
from experiments.output.run import Run
from experiments.output.slice_tables import Rows, every_table, rows_of, unknown
from experiments.slices import Slice, in_slices, require_slice_length, slice_edges_s
from signals import InputError, Record

_SHOWN = 24


class Every:
    """Results against time. Without `every_s`, no method does anything.

    A bad length or an absent scheduler is refused here, before a long record is read.
    """

    def __init__(self, every_s: float | None = None, scheduler: str | None = None) -> None:
        self._every_s, self._scheduler = every_s, scheduler
        self._slices: list[Slice[list[Rows]]] = []
        if every_s is not None:
            require_slice_length(every_s)
        elif scheduler is not None:
            raise InputError("--scheduler shares out time slices. Add --every, or leave it out.")
        if scheduler is not None:
            from experiments.cluster import cluster

            with cluster(scheduler):
                pass

    def check(self, records: Iterable[Record]) -> None:
        """Refuse too many slices, or slices longer than all of these records."""
        if self._every_s is None:
            return
        longest_s = max(slice_edges_s(record, self._every_s)[-1] for record in records)
        if self._every_s > longest_s:
            raise InputError(
                f"--every {self._every_s:g} is longer than the record's {longest_s:g} s. "
                "Choose shorter slices."
            )

    def check_field(self, field: Field) -> None:
        """The same for a method that pools deployments, which have no one time to slice."""
        if self._every_s is not None:
            field.require_one("--every")
        self.check(field.records)

    def run(
        self,
        work: Iterable[tuple[Record, Callable[[Record], Any], Any]],
        rows: Callable[[Any], list[Rows]],
    ) -> None:
        """Slice each record for its method. The third item is the whole record's result."""
        if self._every_s is None:
            return
        from experiments.cluster import cluster

        with cluster(self._scheduler) as executor, progress_bar("Slicing") as progress:
            for record, method, whole in work:
                task, like = partial(rows_of, method, rows), rows(whole)
                self._slices += [
                    replace(part, result=part.result or unknown(like, part.note))
                    for part in in_slices(
                        record, self._every_s, task, executor=executor, progress=progress
                    )
                ]
        self._show()

    def store(self, run: Run, plots: bool, simulated: bool) -> None:
        """Add to a run whose settings and results are already set."""
        if self._every_s is None:
            return
        run.settings = run.settings | {"every_s": self._every_s, "scheduler": self._scheduler}
        run.results = run.results | {"slices": len(self._slices), "valid_slices": self._usable()}
        run.write_table("every.csv", every_table(self._slices))
        if plots:
            from experiments.plots.slices import plot_slices

            run.write_pictures(plot_slices(self._slices, simulated=simulated))

    def _usable(self) -> int:
        return sum(any(np.any(r["valid"]) for r in part.result or ()) for part in self._slices)

    def _show(self) -> None:
        lines = [_line(part, rows) for part in self._slices for rows in part.result or ()]
        print(
            f"\nEvery {self._every_s:g} s: valid rows in {self._usable()} of "
            f"{len(self._slices)} slices. With --out, every.csv holds all rows."
        )
        show_table(tuple(lines[0]), [tuple(line.values()) for line in lines[:_SHOWN]], left=1)
        if len(lines) > _SHOWN:
            print(f"... and {len(lines) - _SHOWN} more.")


def _line(part: Slice[Any], rows: Rows) -> dict[str, str]:
    frequency_hz, label = rows["frequency_hz"], "wave" if "wave" in rows else "station"
    valid_hz = frequency_hz[np.broadcast_to(rows["valid"], frequency_hz.shape)]
    line = {
        label: rows[label],
        "from s": f"{part.start_s:.10g}",
        "to s": f"{part.end_s:.10g}",
        "valid rows": f"{len(valid_hz)} of {len(frequency_hz)}",
        "valid Hz": f"{valid_hz.min():.3g} to {valid_hz.max():.3g}" if valid_hz.size else "-",
    }
    if "f0_hz" in rows:
        line["clear f0 Hz"] = number(
            rows["f0_hz"] if rows["reliable"] and rows["clear"] else np.nan, ".3f"
        )
    notes = np.atleast_1d(rows["note"])
    return line | {"note": "" if valid_hz.size else notes[len(notes) // 2]}
