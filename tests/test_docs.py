"""The examples in the README, the docs and the docstrings run."""

import doctest
import importlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_pages(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text()
    python = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    session = doctest.DocTestParser().get_doctest(python, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(session).failed == 0
    for line in re.findall(r"^\$ (reliab .*)", text, re.MULTILINE):
        done = subprocess.run(
            [sys.executable, "-m", *shlex.split(line)], capture_output=True, text=True, timeout=100
        )
        assert done.returncode == 0, f"{line}: {done.stderr}"


@pytest.mark.parametrize("module", ["_network", "_reliability", "_formats", "generators"])
def test_docstrings(module):
    outcome = doctest.testmod(importlib.import_module(f"reliab.{module}"))
    assert outcome.attempted > outcome.failed == 0
