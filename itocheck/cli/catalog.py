"""The output of `itocheck list`."""

import tomllib
from collections.abc import Sequence

from itocheck.cli.terminal import console, emit, literal, rows
from itocheck.documents import Document, dumps
from itocheck.selection import find_papers
from itocheck.wording import counted, heading
from theorems.bundled import PAPERS, bundled_ids


def run(names: Sequence[str], *, as_json: bool) -> None:
    # Building every formula of the bundled papers would take seconds, and their text is known to be valid.
    texts = [(paper.id, paper.text) for paper in find_papers(names)] if names else _bundled_texts()
    papers = [_contents(paper_id, tomllib.loads(text)) for paper_id, text in texts]
    if as_json:
        emit(dumps({"papers": papers}))
        return
    out = console()
    for paper in papers:
        claims = paper["claims"]
        out.print(literal(heading(paper["id"], paper["title"]), "bold"))
        facts = {"source": paper["source"], "examples": ", ".join(paper["examples"])}
        if not names:
            facts[counted(len(claims), "claim")] = ", ".join(claim["id"] for claim in claims)
        rows(out, [(literal(label, "dim"), literal(text)) for label, text in facts.items() if text])
        out.print()
        if names:
            rows(out, [(literal(claim["id"]), literal(claim["statement"])) for claim in claims])
            out.print()
    if not names:
        out.print("`itocheck list PAPER` shows what each claim says.")


def _bundled_texts() -> list[tuple[str, str]]:
    return [(name, (PAPERS / f"{name}.toml").read_text(encoding="utf-8")) for name in bundled_ids()]


def _contents(paper_id: str, file: Document) -> Document:
    return {
        "id": paper_id,
        "title": file.get("title", paper_id),
        "source": file.get("source", ""),
        "examples": list(file.get("example", {})),
        "claims": [
            {
                "id": c["id"],
                "title": c.get("title", ""),
                "statement": c["statement"],
                "expected": c.get("expect"),
            }
            for c in file.get("claim", [])
        ],
    }
