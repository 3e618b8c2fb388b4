"""Imports run one way: from Home Assistant's side down to the bytes."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path
import sys

import pytest

from custom_components import nec_display

ROOT = Path(nec_display.__file__).parent


def imports_of(path):
    """Return the project's files and the outside packages that a file imports."""
    package = ".".join(("root", *path.parent.relative_to(ROOT).parts))
    names = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names |= {f"{base}.{alias.name}" for alias in node.names}
    inside = {file_of(name) for name in names if name.startswith("root.")}
    outside = {name.partition(".")[0] for name in names} - {"root"}
    return inside, outside - sys.stdlib_module_names


def file_of(name):
    place = ROOT.joinpath(*name.split(".")[1:])
    candidates = (
        place.with_suffix(".py"),
        place / "__init__.py",
        place.parent.with_suffix(".py"),
        place.parent / "__init__.py",
    )
    return next(each for each in candidates if each.name in listing(each.parent))


def listing(folder):
    return {each.name for each in folder.iterdir()} if folder.is_dir() else set()


@pytest.mark.parametrize(
    ("layer", "below", "libraries"),
    [
        ("protocol", ["protocol"], {"serialx"}),
        ("control", ["control", "protocol"], set()),
    ],
)
def test_a_layer_imports_only_what_is_below_it(layer, below, libraries):
    files = list((ROOT / layer).rglob("*.py"))
    assert files
    for path in files:
        inside, outside = imports_of(path)
        assert {each.relative_to(ROOT).parts[0] for each in inside} <= set(below), path
        assert outside <= libraries, path


def test_no_files_import_each_other_in_a_circle():
    graph = {path: imports_of(path)[0] for path in ROOT.rglob("*.py")}
    assert set(TopologicalSorter(graph).static_order()) == set(graph)
