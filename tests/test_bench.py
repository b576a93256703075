"""The scripts in bench/ take too long to run here, but what they take from the package must still exist."""

import ast
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "bench").rglob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_scripts_imports_exist(script):
    for node in ast.walk(ast.parse(script.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("reliab"):
            module = import_module(node.module)
            for name in (alias.name for alias in node.names):
                assert hasattr(module, name) or find_spec(f"{node.module}.{name}")


def test_the_constants_that_are_fitted_exist():
    fits = re.findall(r'"((?:cpp|src)/\S+)", (\[.*?\]|"\w+")', (ROOT / "bench/costs.py").read_text())
    assert len(fits) >= 5
    for file, names in fits:
        for name in re.findall(r"\w+", names):
            assert re.search(rf"\b{name} = \d", (ROOT / file).read_text())
