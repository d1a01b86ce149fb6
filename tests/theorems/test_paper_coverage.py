"""The bundled paper files answer for every row of their papers, and say what they expect."""

import tomllib
from functools import cache
from pathlib import Path

import pytest

from theorems.bundled import bundled_ids, find_paper
from theorems.results import Verdict

ROWS = tomllib.loads(Path(__file__).with_name("paper_rows.toml").read_text(encoding="utf-8"))

# Statements that are false as printed, under the ids by which the documentation cites them.
ERRORS = {
    "dung": ["rem-3.1", "rem-3.2-prey"],
    "linh-ton": ["eq-2.4-f", "eq-4.8-drift", "rem-4.2"],
    "mao": ["thm-2-ito", "eq-14", "thm-5-delta"],
    "borysenko": ["lem-4"],
    "cai": ["eq-3.8", "thm-4.2-U12", "rem-4.4"],
}
FALSE = (Verdict.REFUTED, Verdict.CONTRADICTED)

load = cache(find_paper)


@pytest.fixture(params=sorted(ROWS))
def paper(request):
    return load(request.param)


def rows_of(paper):
    return [row for group in ROWS[paper.id].values() for row in group]


def row_of(entry, rows):
    """The longest row that the id names or extends, so that thm-2-ito does not cover thm-2."""
    return max((row for row in rows if entry == row or entry.startswith(f"{row}-")), key=len, default=None)


def test_an_id_belongs_to_its_longest_row():
    rows = ["thm-2", "thm-2-ito", "eq-1"]
    assert row_of("thm-2-ito-corrected", rows) == "thm-2-ito"
    assert row_of("thm-2-sharp", rows) == "thm-2"
    assert row_of("eq-14", rows) is None


def test_every_bundled_paper_has_its_rows_listed():
    assert sorted(bundled_ids()) == sorted(ROWS) == sorted(ERRORS)


def test_every_row_is_stated_or_omitted(paper):
    rows = rows_of(paper)
    entries = [claim.id for claim in paper.claims if not claim.ours] + [entry.id for entry in paper.omissions]
    assert set(rows) - {row_of(entry, rows) for entry in entries} == set()


def test_every_omission_belongs_to_a_row(paper):
    assert [entry.id for entry in paper.omissions if row_of(entry.id, rows_of(paper)) is None] == []


def test_every_numbered_result_is_a_claim_under_its_own_id(paper):
    assert set(ROWS[paper.id]["numbered"]) - {claim.id for claim in paper.claims if not claim.ours} == set()


def test_the_paper_is_cited_and_loads_without_warnings(paper):
    assert paper.source
    assert paper.warnings == ()


def test_every_claim_has_a_title_and_an_expected_verdict(paper):
    assert [claim.id for claim in paper.claims if not claim.title or claim.expect is None] == []


def test_every_error_is_explained_and_has_a_proved_repair(paper):
    errors = [claim for claim in paper.claims if claim.expect in FALSE and not claim.ours]
    repaired = {claim.corrects for claim in paper.claims if claim.expect is Verdict.PROVED}
    assert [claim.id for claim in errors if not claim.note or claim.id not in repaired] == []


def test_a_repair_repairs_something_that_is_not_proved(paper):
    targets = [paper.claim(claim.corrects) for claim in paper.claims if claim.corrects]
    assert [claim.id for claim in targets if claim.expect is Verdict.PROVED] == []


def test_the_known_errors_stay_as_printed_beside_their_repairs(paper):
    for error in ERRORS[paper.id]:
        assert paper.claim(error).expect is not Verdict.PROVED
        repair = paper.claim(f"{error}-corrected")
        assert (repair.corrects, repair.expect) == (error, Verdict.PROVED)
