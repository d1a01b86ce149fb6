"""The tutorial, followed as a reader would."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from commands import itocheck

PAGE = Path(__file__).parents[1] / "docs" / "tutorial.md"


def test_each_step_of_the_tutorial_ends_as_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    model, printed = blocks[0][1], []
    for language, text in blocks:
        if language == "toml":  # each later block replaces the claims
            Path("harvest.toml").write_text(model if text == model else model + text, encoding="utf-8")
            continue
        for line in text.splitlines():
            program, *arguments = shlex.split(line, comments=True)
            if program == "pytest":
                assert subprocess.run([sys.executable, "-m", "pytest", *arguments]).returncode == 0
                continue
            run = itocheck(*arguments)
            assert run.status == (1 if "exit status 1" in line else 0), f"{line}\n{run.out}{run.err}"
            printed.append(run.out)
    assert "sigma^2*x^2/2" in printed[1]
    assert Path("harvest-report/index.html").exists()
