"""Swap one run's files for another's, so that a folder never holds a mixture of the two.

A run is written into `new` inside a scratch folder. Then the earlier run moves out to `old`, its
run.json first, and the new one moves in, its run.json last. So a folder with a run.json is whole.
A swap that fails is undone at once, and one that a kill cut short is undone by the next run.
"""

import hashlib
import json
import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from signals.errors import InputError

RUN_FILE = "run.json"

_PREFIX = ".aki57-run-"


@contextmanager
def scratch_in(out: Path) -> Iterator[Path]:
    """Yield an empty folder to write a run into. Other runs into `out` wait meanwhile."""
    out.mkdir(parents=True, exist_ok=True)
    with _alone_in(out):
        for left in out.glob(f"{_PREFIX}*"):
            _clear(left)
        scratch = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=out))
        try:
            (scratch / "new").mkdir()
            yield scratch / "new"
        finally:
            with _undisturbed():
                _clear(scratch)


def publish(new: Path, description: dict[str, Any], inputs: Sequence[Path]) -> None:
    """Move the files of `new` into place, with a run.json that lists them under `files`."""
    old, out = new.with_name("old"), new.parents[1]
    earlier = _description(out)
    listed = earlier.get("files", {}) | ({RUN_FILE: ""} if earlier else {})
    read = {path.resolve() for path in inputs}
    ours = {
        p.name: p
        for p in out.iterdir()
        if p.name in listed and p.is_file() and p.resolve() not in read
    }
    files = {path.name: checksum(path) for path in sorted(new.iterdir())}
    for name in [
        name for name in (*files, RUN_FILE) if name not in ours and os.path.lexists(out / name)
    ]:
        if not ((out / name).is_file() and checksum(out / name) == files.pop(name, "")):
            raise InputError(
                f"{out / name} is in the way: it is an input, or the last run in that folder did "
                "not write it. Move it, or choose another --out."
            )
    (new / RUN_FILE).write_text(
        json.dumps(description | {"files": files}, indent=2) + "\n", "utf-8"
    )
    for name in (*files, RUN_FILE):
        with (new / name).open("ab") as file:
            os.fsync(file.fileno())

    # A synthetic record is data for other commands, and no result for them to clear away.
    clears = earlier.get("command") != "synth" or description["command"] == "synth"
    leaving = [
        name
        for name, path in ours.items()
        if name in files or name == RUN_FILE or (clears and checksum(path) == listed[name])
    ]
    with _undisturbed():
        old.mkdir()
        for name in sorted(leaving, key=lambda name: name != RUN_FILE):
            (out / name).replace(old / name)
        for name in (*files, RUN_FILE):
            (new / name).replace(out / name)


def _clear(scratch: Path) -> None:
    """Undo an unfinished swap, and remove the scratch folder."""
    new, old, out = scratch / "new", scratch / "old", scratch.parent
    if old.exists() and (new / RUN_FILE).exists():
        for name in _description(new)["files"]:
            if not (new / name).exists() and (out / name).exists():
                (out / name).replace(new / name)
        for path in sorted(old.iterdir(), key=lambda path: path.name == RUN_FILE):
            path.replace(out / path.name)
        old.rmdir()
    shutil.rmtree(scratch)


def _description(folder: Path) -> dict[str, Any]:
    """What our run.json in a folder says; nothing if there is none."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        found = json.loads((folder / RUN_FILE).read_text(encoding="utf-8"))
        if found["program"] == "aki57" and isinstance(found["files"], dict):
            return dict(found)
    return {}


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Hold a lock on the folder, where the system has such locks."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Put off Ctrl-C and a polite kill until the block has ended."""
    caught: list[int] = []
    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    before = [signal.signal(number, lambda number, _: caught.append(number)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
        for late in caught:
            signal.raise_signal(late)
