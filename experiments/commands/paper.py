"""Print and store a paper that was done again."""

from collections import Counter
from pathlib import Path

from experiments.output.console import number, progress_bar, show_table
from experiments.output.pages import render
from experiments.output.run import recording
from experiments.papers import reproduce
from signals.progress import part_of


def reproduce_and_report(name: str, seed: int, out: Path, plots: bool) -> None:
    with progress_bar(name) as progress:
        done = reproduce(name, seed=seed, progress=part_of(progress, 0, 2))
        statuses = Counter(check.status for check in done.checks)
        with recording(out, "paper") as run:
            run.settings = {"paper": name, "seed": seed}
            run.results = {status: statuses[status] for status in ("pass", "differs", "fail")}
            run.warnings = [f"Check failed: {c.item}" for c in done.checks if c.status == "fail"]
            run.write_table("checks.csv", done.check_columns())
            for table in done.tables:
                run.write_table(table.file, table.columns)
            run.write_text("index.html", render("paper.html", paper=done, pictures=plots))
            for index, plate in enumerate(done.plates if plots else []):
                plate.draw().savefig(run.folder / plate.file)
                progress((1 + index / len(done.plates)) / 2)
    rows = [
        (check.item, check.kind, check.status, f"{check.printed:g}", number(check.computed, ".4g"))
        for check in done.checks
        if check.status != "pass"
    ]
    if rows:
        show_table(("item", "kind", "status", "printed", "computed"), rows, left=3)
    tally = ", ".join(f"{count} {status}" for status, count in run.results.items())
    print(f"Checks: {tally}. See {out / 'index.html'}.")
