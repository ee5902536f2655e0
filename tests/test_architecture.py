"""Imports point one way, and docs/architecture.md shows the tree as it is."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "xlcovid").rglob("*.py")
}
# From the ground up. A part may import only from itself and from lower floors.
FLOORS = {
    "xlcovid": [
        "errors text",
        "methods files choices soffice",
        "data",
        "functions analysis maps",
        "epiweek_table",
        "udfs tables",
        "bulletin_tables",
        "workbook",
        "api",
        "hosts",
        "cli",
        "__main__",
    ],
    "xlcovid.workbook": ["saved vba", "engine kit", "sheets", "loading printing", "batch"],
}


def imported(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            whole = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in whole)


@pytest.mark.parametrize("package", FLOORS)
def test_imports_point_down(package):
    floor = {name: level for level, names in enumerate(FLOORS[package]) for name in names.split()}

    def part(module):
        return (
            module.removeprefix(f"{package}.").partition(".")[0] if module.startswith(f"{package}.") else None
        )

    pairs = {(part(module), part(other)) for module in MODULES for other in imported(module)}
    crossing = [(own, other) for own, other in pairs if own and other and own != other]
    assert crossing
    assert [(own, other) for own, other in crossing if floor[other] >= floor[own]] == []


def test_there_is_no_circle():
    """The top package only names the Python calls, and imports them when they are first used."""
    graph = {module: set(imported(module)) & set(MODULES) - {"xlcovid", module} for module in MODULES}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(MODULES)


def test_only_the_engine_imports_formualizer():
    users = {module.rpartition(".")[0] for module in MODULES if "formualizer" in imported(module)}
    assert users == {"xlcovid.workbook.engine"}


def test_the_architecture_page_shows_the_tree():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    drawn, parents = set(), []
    for indent, name in re.findall(
        r"^( *)([\w.]+/?)", page.split("```")[1].removeprefix("text"), re.MULTILINE
    ):
        parents[len(indent) // 2 :] = [name]
        drawn.add(ROOT.joinpath(*parents))
    assert {path.parent for path in MODULES.values()} <= drawn
    assert [path for path in drawn if not path.exists()] == []
    named = set(re.findall(r"[\w/]+\.py", page))
    sources = [path for folder in ("xlcovid", "tests", "docs") for path in (ROOT / folder).rglob("*.py")]
    assert [name for name in named - {"run.py"} if not any(path.match(name) for path in sources)] == []
    assert {path.name for path in (ROOT / "xlcovid").glob("[!_]*.py")} <= named
