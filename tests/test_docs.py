"""The commands and the Python in the docs run. A block that is only to be read is fenced as `text`."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from commands import itocheck

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("itocheck ")]


def pages(having):
    found = sorted(set(ROOT.glob("docs/*.md")) - {ROOT / "docs" / "tutorial.md"})  # which has its own test
    return [pytest.param(page, id=page.name) for page in found if having(page)]


@pytest.fixture(autouse=True)
def folder_with_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", pages(commands))
def test_the_commands_of_a_page_succeed_in_order(page):
    for arguments in commands(page):
        run = itocheck(*arguments)
        assert run.status == 0, f"itocheck {shlex.join(arguments)}\n{run.out}{run.err}"


@pytest.mark.parametrize("page", pages(lambda page: blocks(page, "python")))
def test_the_python_of_a_page_runs_as_one_script(page):
    Path("script.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    run = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
