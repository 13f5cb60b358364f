"""The API reference is complete and current, and so are the docstrings that it is made from."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

import aki57

ROOT = Path(__file__).parents[1]
MAKER = runpy.run_path(str(ROOT / "docs" / "make_api.py"))
PUBLIC = {name: getattr(aki57, name) for name in aki57.__all__}
PUBLIC |= {f"theory.{name}": value for name, value in MAKER["members"](aki57.theory).items()}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(inspect.unwrap(value))]


@pytest.fixture(scope="module")
def reference():
    return (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


def test_the_entries_are_the_public_names(reference):
    assert sorted(re.findall(r"(?m)^### `(\w+)`$", reference)) == aki57.__all__


def test_the_reference_is_current(reference):
    current = reference == MAKER["page"]()
    assert current, "docs/api.md is out of date: run `make docs`."


def test_a_new_name_from_a_new_module_gets_an_entry(monkeypatch):
    def novel(record, *, window_s=10.0):
        """Do something new."""

    monkeypatch.setattr(aki57, "__all__", [*aki57.__all__, "novel"])
    monkeypatch.setitem(vars(aki57), "novel", novel)
    assert "aki57.novel(record, *, window_s=10.0)\n```\n\nDo something new." in MAKER["page"]()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_arguments_and_result(name):
    signature, text = inspect.signature(PUBLIC[name]), inspect.getdoc(PUBLIC[name])
    arguments = text.partition("\nArgs:\n")[2].partition("\n\n")[0]
    assert re.findall(r"(?m)^    \**(\w+): \S", arguments) == list(signature.parameters)
    assert ("\nReturns:\n" in text) == (signature.return_annotation is not None)


def test_every_class_has_a_docstring_of_its_own():
    for name, value in PUBLIC.items():
        # Without one, a dataclass or a named tuple gives its signature.
        if inspect.isclass(value):
            assert value.__doc__ and not value.__doc__.startswith(f"{value.__name__}("), name


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
