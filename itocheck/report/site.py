"""The pages of a report, as files in memory."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from itocheck import wording
from itocheck.derivation.blocks import Block, Line, printable
from itocheck.derivation.build import model_section
from itocheck.derivation.claim import Narrator, shown_case
from itocheck.derivation.formats import html
from itocheck.derivation.model import example_line
from itocheck.derivation.voice import typographic
from itocheck.report.errata import errata
from itocheck.report.gallery import Gallery
from itocheck.report.pictures import example_pictures, running_pictures
from itocheck.sweeps.diagram import phase_diagram
from theorems.paper import Paper
from theorems.probe_results import ClaimProbe
from theorems.results import Result, Verdict
from theorems.rules.catalogue import RULES
from theorems.sweep.table import SweepTable

INDEX = "index"


@dataclass(frozen=True, eq=False)
class PaperReport:
    paper: Paper
    results: Sequence[Result]
    probes: Sequence[ClaimProbe] = ()
    sweeps: Sequence[SweepTable] = ()


def build_site(papers: Sequence[PaperReport], *, seed: int, command: str, version: str) -> dict[str, bytes]:
    """Each file's content, by its path within the report. No page runs a script or leaves the folder."""
    environment = _environment()
    environment.globals.update(seed=seed, command=command, version=version)
    overviews = [_overview(report, name) for report, name in zip(papers, _page_names(papers), strict=True)]
    files = {"style.css": (environment.get_template("style.css").render() + html.STYLE).encode()}
    for report, overview in zip(papers, overviews, strict=True):
        gallery = Gallery(f"figures/{overview['name']}")
        page = environment.get_template("paper.html").render(overview | _details(report, seed, gallery))
        files |= {f"{overview['name']}.html": page.encode(), **gallery.files}
    files[f"{INDEX}.html"] = environment.get_template("index.html").render(papers=overviews).encode()
    return files


def _environment() -> Environment:
    def line(parts: Line, linked: Collection[str] = ()) -> Markup:
        return Markup(html.line(parts, linked))

    def blocks(items: Sequence[Block], linked: Collection[str] = ()) -> Markup:
        return Markup(html.blocks(items, linked))

    environment = Environment(
        loader=PackageLoader("itocheck.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        line=line,
        blocks=blocks,
        anchor=html.anchor,
        typographic=typographic,
        badge=lambda verdict: Markup(html.badge(verdict)),
        assignments=wording.assignments,
        complaint=wording.complaint,
        counted=wording.counted,
    )
    environment.globals.update(verdicts=list(Verdict), catalogue=RULES)
    return environment


def _page_names(papers: Sequence[PaperReport]) -> list[str]:
    """Distinct even where the file system ignores case, and never that of the index."""
    taken, names = {INDEX}, []
    for report in papers:
        stem = html.anchor(report.paper.id)[:100]
        choices = (stem, *(f"{stem}-{k}" for k in range(2, len(papers) + 3)))
        names.append(next(name for name in choices if name.lower() not in taken))
        taken.add(names[-1].lower())
    return names


def _overview(report: PaperReport, name: str) -> dict[str, Any]:
    paper, results = report.paper, report.results
    return {
        "name": name,
        "paper": paper,
        "results": {result.claim: result for result in results},
        "tally": Counter(result.verdict for result in results),
        "errata": errata(paper, results),
        "noted": [row for row in paper.omissions if row.erratum],
        "failures": [result for result in results if not result.passed],
    }


def _details(report: PaperReport, seed: int, gallery: Gallery) -> dict[str, Any]:
    paper, results = report.paper, report.results
    narrator = Narrator(paper, {result.claim: result for result in results})
    sections = [narrator.section(result) for result in results]
    examples = [
        (name, example, example_line(example), example_pictures(paper, example, results, seed, gallery))
        for name, example in paper.examples.items()
    ]
    running = {
        r.claim: running_pictures(shown_case(paper.claim(r.claim), r)[0], r, paper, gallery) for r in results
    }
    sweeps = [
        (table, gallery.add("Phase diagram", (table.title,), partial(phase_diagram, table)))
        for table in report.sweeps
    ]
    trusted = {name for result in results for name in result.rules}
    return {
        "model": model_section(paper, narrator.definitions, sections),
        "sections": sections,
        "examples": examples,
        "running": running,
        "sweeps": sweeps,
        "probes": report.probes,
        "rules": [rule for rule in RULES.values() if rule.name in trusted],
    }
