"""The command line. A command imports what it needs when it runs, so that help is quick."""

import atexit
import ctypes
import gc
import sys
from collections.abc import Sequence
from contextlib import suppress

import typer

from experiments.cli import ground, machine, methods, records, waves
from experiments.cli.options import ungrouped

app = typer.Typer(
    help="Aki's 1957 correlation computer, and a microtremor survey tool around it.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
COMMANDS = (
    machine.demo,
    machine.panel,
    records.info,
    records.synth,
    machine.replay,
    machine.tune,
    methods.spac,
    methods.cca,
    methods.fk,
    waves.waves,
    methods.hv,
    machine.calibrate,
    machine.netlist,
    ground.invert,
    ground.survey,
    machine.paper,
)
for command in COMMANDS:
    app.command()(ungrouped(command))


_M_ARENA_MAX = -8


def _tune_process() -> None:
    """For when the process is ours alone."""
    # Imports leave many objects that last, and no garbage to look for.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    if sys.platform == "linux":
        # Else glibc keeps what each thread has freed for that thread.
        with suppress(AttributeError, OSError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Bad input ends in one message and status 2."""
    if arguments is None:
        _tune_process()
    try:
        app(args=arguments, prog_name="aki57")
    except ValueError as error:
        from signals.errors import InputError

        if not isinstance(error, InputError):
            raise
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
