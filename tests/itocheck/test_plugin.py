import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from commands import FALSE, TRUE, claim, write_paper


def run_pytest(folder, *arguments):
    """With no other plugin, as one might import what ours must not."""
    command = [sys.executable, "-m", "pytest", "-p", "itocheck", *arguments]
    environment = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def collected(folder, *arguments):
    return [
        line
        for line in run_pytest(folder, "--collect-only", "-q", *arguments).stdout.splitlines()
        if "::" in line
    ]


@pytest.fixture
def project(tmp_path):
    (tmp_path / "models").mkdir()
    write_paper(tmp_path / "models" / "mine.toml", claim("right", TRUE), claim("wrong", FALSE))
    (tmp_path / "models" / "settings.toml").write_text('format = 1\n[model]\nname = "not a paper"\n')
    (tmp_path / "pytest.ini").write_text("[pytest]\nitocheck_papers = models/*.toml\n")
    (tmp_path / "test_other.py").write_text(
        "import sys\n\ndef test_light():\n    assert not {'sympy', 'numpy', 'theorems'} & set(sys.modules)\n"
    )
    return tmp_path


@pytest.mark.parametrize(
    "arguments", [["models/mine.toml"], ["-m", "itocheck", "-p", "xdist", "-n", "2"]], ids=["named", "xdist"]
)
def test_each_claim_is_a_test_and_a_failure_shows_the_witness(project, arguments):
    run = run_pytest(project, "--junit-xml", "results.xml", *arguments)
    assert run.returncode == 1
    assert "FAILED mine::wrong" in run.stdout
    cases = {case.get("name"): case for case in ElementTree.parse(project / "results.xml").iter("testcase")}
    assert set(cases) == {"right", "wrong"}
    assert cases["right"].find("failure") is None
    assert "witness: " in cases["wrong"].find("failure").text


def test_configured_papers_join_a_bare_run_and_other_toml_files_do_not(project):
    assert collected(project) == ["test_other.py::test_light", "mine::right", "mine::wrong"]


def test_a_test_id_selects_its_claim(project):
    assert collected(project, "mine::wrong", "cai::thm-2.4-a") == ["mine::wrong", "cai::thm-2.4-a"]


def test_papers_with_one_stem_get_different_ids(project):
    write_paper(project / "mine.toml", claim("right", TRUE))
    found = collected(project, "models", "--itocheck", "mine.toml")
    assert found == ["mine.toml::right", "models/mine.toml::right", "models/mine.toml::wrong"]


def test_a_run_without_papers_imports_nothing_heavy(project):
    assert "1 passed" in run_pytest(project, "test_other.py").stdout


def test_a_broken_file_is_a_collection_error_without_a_traceback(project):
    write_paper(project / "models" / "mine.toml", claim("typo", "L[y] = 0"))
    run = run_pytest(project, "models")
    assert run.returncode == pytest.ExitCode.INTERRUPTED
    assert "mine.toml:" in run.stdout
    assert "loader.py" not in run.stdout
