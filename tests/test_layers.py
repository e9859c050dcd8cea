"""Imports point one way only: enfesto → hybrid → heuristics → models."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = ["enfesto", "hybrid", "heuristics", "models"]
NOT_INSTALLED = ["scripts", "tests"]


def imported_packages(source: str) -> set[str]:
    """Wherever they are imported: inside functions, for type checkers only, or by name."""
    modules = []
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=names):
                modules += [alias.name for alias in names]
            case ast.ImportFrom(module=str(module), level=0):
                modules.append(module)
            case ast.Call(func=function, args=[ast.Constant(value=str(module)), *_]):
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    modules.append(module)
    return {module.partition(".")[0] for module in modules}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_nothing_above_it(layer):
    forbidden = {*LAYERS[: LAYERS.index(layer)], *NOT_INSTALLED}
    files = sorted((ROOT / layer).rglob("*.py"))
    upward = [
        f"{file.relative_to(ROOT)} imports {package}"
        for file in files
        for package in imported_packages(file.read_text("utf-8")) & forbidden
    ]
    assert files
    assert upward == []


def test_every_kind_of_import_is_seen():
    source = (
        "import a.b\ndef f():\n    from c.d import e\n    importlib.import_module('g.h')\nfrom . import i"
    )
    assert imported_packages(source) == {"a", "c", "g"}
