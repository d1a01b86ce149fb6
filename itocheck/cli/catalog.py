"""The output of `itocheck list`."""

from collections.abc import Sequence

from itocheck.cli.terminal import console, emit, literal, rows
from itocheck.documents import Document, dumps
from itocheck.selection import find_papers
from itocheck.wording import counted
from theorems.paper import Paper


def run(names: Sequence[str], *, as_json: bool) -> None:
    papers = find_papers(names)
    if as_json:
        emit(dumps({"papers": [_document(paper) for paper in papers]}))
        return
    out = console()
    for paper in papers:
        out.print(literal(f"{paper.id}: {paper.title}" if paper.title else paper.id, "bold"))
        facts = {"source": paper.source, "examples": ", ".join(paper.examples)}
        if not names:
            facts[counted(len(paper.claims), "claim")] = ", ".join(claim.id for claim in paper.claims)
        rows(out, [(literal(label, "dim"), literal(text)) for label, text in facts.items() if text])
        out.print()
        if names:
            rows(
                out, [(literal(claim.id), literal(claim.title or claim.statement)) for claim in paper.claims]
            )
            out.print()
    if not names:
        out.print("`itocheck list PAPER` shows what each claim says.")


def _document(paper: Paper) -> Document:
    return {
        "id": paper.id,
        "title": paper.title,
        "source": paper.source,
        "examples": list(paper.examples),
        "claims": [
            {"id": claim.id, "title": claim.title, "statement": claim.statement, "expected": claim.expect}
            for claim in paper.claims
        ],
    }
