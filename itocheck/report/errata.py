"""The errors of a source, read off the results."""

from collections.abc import Sequence
from dataclasses import dataclass

from itocheck.derivation.blocks import Line
from itocheck.derivation.claim import shown_case
from itocheck.derivation.functions import notation_of
from itocheck.derivation.model import confusable
from itocheck.derivation.refutation import witness_line
from itocheck.derivation.voice import Voice
from symbolic.printing.boxes import with_literal
from theorems.paper import Claim, Paper
from theorems.results import Result, Verdict


@dataclass(frozen=True, eq=False)
class Erratum:
    claim: Claim
    result: Result
    why: Line
    witness: Line
    repairs: tuple[tuple[str, Verdict | None], ...]  # None: not checked in this run


def errata(paper: Paper, results: Sequence[Result]) -> list[Erratum]:
    """The source's own statements that are refuted or contradicted. Our additions do not count."""
    verdicts = {result.claim: result.verdict for result in results}
    found = []
    for result in results:
        claim = paper.claim(result.claim)
        if result.verdict in (Verdict.REFUTED, Verdict.CONTRADICTED) and not claim.ours:
            case, finding = shown_case(claim, result)
            voice = Voice(notation_of(case))
            exact = finding is not None and result.verdict is Verdict.REFUTED
            why = voice.line(finding.reason) if finding and exact else (result.reason,)
            repairs = tuple((c.id, verdicts.get(c.id)) for c in paper.claims if c.corrects == claim.id)
            witness = witness_line(finding.witness) if finding and finding.witness else ()
            why, witness = with_literal((why, witness), confusable(paper))
            found.append(Erratum(claim, result, why, witness, repairs))
    return found
