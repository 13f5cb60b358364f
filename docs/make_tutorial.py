"""Run the commands of tutorial.md on the Wellington array, and put what they give into the page.

A `sh` block that is followed by a `text` block is run, and the latter gets what it prints. An image
`pictures/tutorial-FOLDER-NAME.png` is a small copy of the `FOLDER/NAME.png` that a command drew.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

PAGE = Path(__file__).resolve().with_name("tutorial.md")
DATA = Path(os.environ.get("AKI57_DATA", PAGE.parents[2] / "shared" / "data")) / "wellington-c50"
STEP = re.compile(r"(```sh\naki57 ([^`]*)```\n\n```text\n).*?^```$", re.DOTALL | re.MULTILINE)
PICTURE = re.compile(r"\((pictures/tutorial-(\w+)-([\w-]+\.png))\)")
PLACE = re.compile(r"^(STN\d+)((?: +-?\d+\.\d+){2})", re.MULTILINE)
"""A station's coordinates in a table. They are the owners' data, and stay out of the page."""
WIDTH_PX, COLOURS = 900, 256


def printed(arguments: str, folder: Path) -> str:
    """What `aki57` writes to a terminal: its results and its notes, in order."""
    run = subprocess.run(
        [sys.executable, "-u", "-X", "utf8", "-m", "experiments", *shlex.split(arguments)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    # A warning from a library would name a file of this installation.
    private = folder, PAGE.parents[1], sys.prefix
    if run.returncode or any(f"{path}{os.sep}" in run.stdout for path in private):
        sys.exit(f"`aki57 {arguments.strip()}` failed, or printed a local path:\n{run.stdout}")
    text = PLACE.sub(lambda row: row[1] + re.sub(r"\S+", _dots, row[2]), run.stdout)
    return "".join(f"{line.rstrip()}\n" for line in text.splitlines())


def _dots(number: re.Match[str]) -> str:
    return "...".rjust(len(number[0]))


def shrink(source: Path, target: Path) -> None:
    """Copy a picture, with few enough pixels and colours to keep in the repository."""
    with Image.open(source) as drawn:
        picture = drawn.convert("RGB")
    picture.thumbnail((WIDTH_PX, picture.height), Image.Resampling.LANCZOS)
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(target, optimize=True)


def main() -> None:
    if not DATA.is_dir():
        print("The tutorial is left as it is: set AKI57_DATA to the public recordings' folder.")
        return
    with TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve()
        (folder / "wellington").mkdir()
        for path in [*DATA.glob("*.miniseed"), DATA / "coordinates.txt"]:
            shutil.copyfile(path, folder / "wellington" / path.name)
        text = PAGE.read_text(encoding="utf-8")
        text = STEP.sub(lambda step: f"{step[1]}{printed(step[2], folder)}```", text)
        for target, out, name in PICTURE.findall(text):
            shrink(folder / out / name, PAGE.parent / target)
    PAGE.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
