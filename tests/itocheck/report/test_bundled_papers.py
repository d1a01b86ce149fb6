import re
from pathlib import Path

import pytest
from viewers import compile_latex, faults_of, inspect_site

from itocheck.checking import CheckOptions
from itocheck.derivation.build import derive_paper
from itocheck.reporting import write_report
from itocheck.workers.pool import Pool
from theorems.bundled import bundled_ids, find_paper
from theorems.results import Verdict

ERRATA = Path(__file__).parents[3] / "docs" / "errata.md"


@pytest.mark.parametrize("name", bundled_ids())
def test_the_page_of_errata_lists_what_the_papers_expect(name):
    paper = find_paper(name)
    false = [c.id for c in paper.claims if c.expect in (Verdict.REFUTED, Verdict.CONTRADICTED) and not c.ours]
    section = ERRATA.read_text(encoding="utf-8").split(f"\n## {name}\n")[1].split("\n## ")[0]
    listed = re.findall(r"^### ([^\s:]+)", section, re.M)
    assert listed == false + [row.id for row in paper.omissions if row.erratum], "run docs/scripts/errata.py"


@pytest.mark.slow
@pytest.mark.parametrize("name", bundled_ids())
def test_a_bundled_paper_fits_the_browser_and_the_printed_page(name, tmp_path):
    with Pool() as pool:
        (checked,) = write_report(pool, [find_paper(name)], tmp_path / "site", CheckOptions())
    views = inspect_site(tmp_path / "site", tmp_path)
    assert {place: fault for view in views for place, fault in faults_of(view).items()} == {}
    assert compile_latex(derive_paper(checked.paper, checked.results).render("latex"), tmp_path) == []
