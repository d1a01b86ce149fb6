"""The output of `itocheck check`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.text import Text

from itocheck.checking import CheckedPaper, CheckOptions, check_papers
from itocheck.cli.terminal import console, emit, layout, literal, rows, step_counter, warn_about
from itocheck.documents import check_document, dumps
from itocheck.selection import find_papers, select
from itocheck.wording import complaint, counted, evidence, heading
from itocheck.workers.pool import Pool
from theorems.paper import Claim
from theorems.results import Outcome, Result, Verdict

STYLES = {
    Verdict.PROVED: "green",
    Verdict.REFUTED: "red",
    Verdict.SUPPORTED: "cyan",
    Verdict.CONTRADICTED: "magenta",
    Verdict.UNKNOWN: "yellow",
}
FALSE = (Verdict.REFUTED, Verdict.CONTRADICTED)


def run(
    pool: Pool,
    names: Sequence[str],
    claim_ids: Sequence[str],
    options: CheckOptions,
    *,
    as_json: bool,
    verbose: bool,
) -> bool:
    selections = select(warn_about(find_papers(names)), claim_ids)
    with step_counter("Checking claims", sum(len(s.claims) for s in selections)) as advance:
        papers = check_papers(pool, selections, options, advance)
    if as_json:
        emit(dumps(check_document(papers)))
    else:
        out, whole = console(), not claim_ids
        for checked in papers:
            _print_paper(out, checked, verbose or not whole)
        print_summary(out, papers, whole, verbose)
    return all(checked.passed for checked in papers)


def _print_paper(out: Console, checked: CheckedPaper, verbose: bool) -> None:
    paper = checked.paper
    out.print(literal(heading(paper.id, paper.title), "bold"))
    if not checked.results:
        out.print("  The file is valid and makes no claims. `itocheck analyze` can suggest some.")
    labels = [(literal(result.claim), _verdict(result)) for result in checked.results]
    room = out.width - layout(out, labels)[1]
    details = [_details(paper.claim(result.claim), result, verbose, room) for result in checked.results]
    rows(out, [(*label, detail) for label, detail in zip(labels, details, strict=True)])
    out.print()


def _verdict(result: Result) -> Text:
    verdict = Text(result.verdict, style=STYLES[result.verdict])
    return verdict if result.passed else Text.assemble(verdict, (" FAIL", "bold red"))


def _details(claim: Claim, result: Result, verbose: bool, room: int) -> Text:
    """A routine proof takes one line: what was proved. Anything else also shows why."""
    routine = result.verdict is Verdict.PROVED and result.passed and not verbose
    agrees = result.simulation is not None and result.simulation.outcome is Outcome.AGREES
    notes = "; ".join(filter(None, [result.sizes_covered, "simulation agrees" if routine and agrees else ""]))
    suffix = Text(f" ({notes})" if notes else "", "dim")
    headline, limit = literal(claim.statement), max(room - len(suffix), 20) if routine else 3 * room
    if len(headline) > limit and not verbose:
        headline = literal(headline.plain[: limit - 3]) + "..."
    reasons = [] if routine else [result.reason]
    if not (routine and agrees):
        reasons += [f"{label}: {text}" for label, text in evidence(result)]
    return Text("\n").join([headline + suffix, *(literal(reason, "dim") for reason in reasons)])


def print_summary(
    out: Console, papers: Sequence[CheckedPaper], whole: bool = True, verbose: bool = False
) -> None:
    results = [result for checked in papers for result in checked.results]
    tally = Counter(result.verdict for result in results)
    counts = [Text(f"{tally[verdict]} {verdict}", STYLES[verdict]) for verdict in Verdict if tally[verdict]]
    line = Text.assemble((counted(len(results), "claim"), "bold"), ": " if counts else "")
    out.print(line + Text(", ").join(counts) + ".")
    omitted = [(checked.paper, row) for checked in papers for row in checked.paper.omissions if whole]
    if omitted:
        hint = "." if verbose else " (--verbose lists them)."
        out.print(f"{counted(len(omitted), 'statement')} omitted, as outside the language{hint}")
    if verbose:
        rows(out, [(literal(f"{paper.id} {row.id}"), literal(row.reason)) for paper, row in omitted])
    if errors := [row for checked in papers for row in _errors(checked, whole)]:
        out.print(f"\n{counted(len(errors), 'error')} found:", style="bold")
        rows(out, errors)
    if failures := [result for result in results if not result.passed]:
        out.print(f"\n{counted(len(failures), 'claim')} failed:", style="bold red")
        rows(out, [(literal(f"{r.paper} {r.claim}"), literal(complaint(r))) for r in failures])
    elif results:
        out.print("\nEvery claim has its expected verdict.", style="bold green")


def _errors(checked: CheckedPaper, whole: bool) -> Iterator[tuple[Text, Text]]:
    """The source's own statements that are false, each with its repairs."""
    paper, verdicts = checked.paper, {result.claim: result.verdict for result in checked.results}
    for result in checked.results:
        if result.verdict in FALSE and not paper.claim(result.claim).ours:
            repairs = [
                f"{claim.id} ({verdicts.get(claim.id, 'not checked')})"
                for claim in paper.claims
                if claim.corrects == result.claim
            ]
            repaired = f"; repaired by {', '.join(repairs)}" if repairs else ""
            yield literal(f"{paper.id} {result.claim}"), literal(f"{result.verdict}{repaired}")
    for row in paper.omissions:
        if row.erratum and whole:
            yield literal(f"{paper.id} {row.id}"), literal(f"noted, not machine-checked: {row.reason}")
