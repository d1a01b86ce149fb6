"""Write docs/errata.md from fresh results: python docs/scripts/errata.py"""

from collections.abc import Iterator
from pathlib import Path

from itocheck.checking import CheckedPaper, CheckOptions, check_papers
from itocheck.derivation.formats.markdown import escaped, paragraph
from itocheck.report.errata import Erratum, errata
from itocheck.selection import Selection, find_papers
from itocheck.wording import assignments
from itocheck.workers.pool import Pool
from theorems.paper import Paper
from theorems.results import Verdict

PAGE = Path(__file__).parents[1] / "errata.md"
PATIENCE = 600.0  # seconds for a claim: a busy machine must not lose an entry
OPENING = """\
# Errors found in the bundled papers

`python docs/scripts/errata.py` writes this page from the checker's results.
`itocheck derive PAPER --claim ID` prints the working for any entry.

The statements were transcribed by a language model from text conversions of the papers, and the notes are
model-labelled. A verdict speaks of the transcription: check an entry against the printed paper before you
quote it. A note says so where the conversion may be at fault. A false step need not make its theorem
false."""


def suspects(paper: Paper) -> Selection:
    """The claims that `itocheck check` does not already require to hold, and their repairs."""
    false = (Verdict.REFUTED, Verdict.CONTRADICTED)
    return Selection(paper, tuple(c for c in paper.claims if c.expect in false or c.corrects))


def summary(checked: CheckedPaper) -> str:
    found = errata(checked.paper, checked.results)
    repaired = sum(any(verdict is Verdict.PROVED for _, verdict in erratum.repairs) for erratum in found)
    noted = sum(row.erratum for row in checked.paper.omissions)
    return f"| [{checked.paper.id}](#{checked.paper.id}) | {len(found)} | {repaired} | {noted} |"


def entry(erratum: Erratum) -> Iterator[str]:
    claim, result = erratum.claim, erratum.result
    yield f"### {claim.id}" + (f": {escaped(claim.title)}" if claim.title else "")
    yield paragraph((claim.note,))
    facts = [f"**{result.verdict.capitalize()}.** {paragraph(erratum.why)}"]
    facts += [f"Witness: `{assignments(result.witness)}`"] if result.witness else []
    facts += [f"Repair: `{repair}`, {verdict}." for repair, verdict in erratum.repairs]
    yield "\n".join(f"- {fact}" for fact in facts)


def section(checked: CheckedPaper) -> Iterator[str]:
    paper = checked.paper
    yield f"## {paper.id}"
    yield paragraph((paper.source,))
    for erratum in errata(paper, checked.results):
        yield from entry(erratum)
    for row in paper.omissions:
        if row.erratum:
            yield f"### {row.id}"
            yield paragraph(("Noted, not machine-checked. ", row.reason))


def main() -> None:
    selections = [suspects(paper) for paper in find_papers([])]
    simulation = any(claim.expect is Verdict.CONTRADICTED for each in selections for claim in each.claims)
    with Pool() as pool:
        papers = check_papers(pool, selections, CheckOptions(simulation=simulation, timeout=PATIENCE))
    head = [
        "| paper | false statements | with a proved repair | noted only |",
        "| --- | ---: | ---: | ---: |",
    ]
    chunks = [OPENING, "\n".join([*head, *map(summary, papers)])]
    chunks += [chunk for checked in papers for chunk in section(checked) if chunk]
    PAGE.write_text("\n\n".join(chunks) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
