from collections import Counter

import pytest

from experiments.cli import main
from signals import read_layout, read_record
from tests.tools import DATA


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings, which is no part of the project."""
    if not DATA.is_dir():
        pytest.skip("the public recordings are absent: set AKI57_DATA to their folder")
    return DATA


def _array(folder):
    record = read_record(folder)
    return record, read_layout(folder / "coordinates.txt").select(record.stations)


@pytest.fixture(scope="session")
def wellington(data):
    return _array(data / "wellington-c50")


@pytest.fixture(scope="session")
def brigerbad(data):
    return _array(data / "brigerbad")


@pytest.fixture(scope="session")
def sesame(data):
    return _array(data / "sesame-m21")


@pytest.fixture
def aki57(capsys):
    """Run the command line, and return its status, standard output and standard error."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def hongo_files(tmp_path_factory):
    """The arguments that name five minutes of synthetic Hongo, written by `aki57 synth`."""
    folder = tmp_path_factory.mktemp("hongo")
    with pytest.raises(SystemExit) as stop:
        main(["synth", "--duration", "300", "--out", str(folder), "--no-plots"])
    assert stop.value.code == 0
    return folder, "--coords", folder / "coordinates.txt"


def pytest_terminal_summary(terminalreporter):
    """One line for each reason to skip, however many tests it applies to."""
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", ()))
    for reason, count in reasons.items():
        terminalreporter.write_line(f"{count} skipped: {reason.removeprefix('Skipped: ')}")
