"""The output of `itocheck probe`."""

from collections.abc import Sequence
from dataclasses import asdict

from rich.console import Console
from rich.text import Text

from itocheck.cli.terminal import console, emit, literal, rows, step_counter, warn_about
from itocheck.documents import dumps
from itocheck.probing import probe_claims
from itocheck.selection import find_papers, select
from itocheck.wording import assignments
from itocheck.workers.pool import Pool
from theorems.paper import Claim
from theorems.probe_results import ClaimProbe, ConditionProbe, Effect


def run(pool: Pool, name: str, claim_ids: Sequence[str], seed: int, timeout: float, *, as_json: bool) -> None:
    (selection,) = select(warn_about(find_papers([name])), claim_ids)
    with step_counter("Probing claims", len(selection.claims)) as advance:
        (probes,) = probe_claims(pool, [selection], seed, timeout, advance)
    if as_json:
        claims = [{"id": probe.claim, **asdict(probe)} for probe in probes]
        emit(dumps({"papers": [{"id": selection.paper.id, "claims": claims}]}))
        return
    out = console()
    for claim, probe in zip(selection.claims, probes, strict=True):
        _print(out, claim, probe)
    out.print(f'Seed {seed}. "{Effect.NO_FAILURE}" does not show that a condition can be dropped.')


def _print(out: Console, claim: Claim, probe: ClaimProbe) -> None:
    out.print(literal(claim.id, "bold") + ": " + literal(claim.statement))
    lines = [(Text("all conditions met"), _explained(literal(probe.baseline), probe.satisfying))]
    lines += [(literal(f"without {c.condition}"), _effect(c)) for c in probe.conditions]
    rows(out, lines)
    out.print()


def _effect(condition: ConditionProbe) -> Text:
    effect = Text(condition.effect, "red" if condition.effect is Effect.FAILS else "cyan")
    return _explained(Text.assemble(effect, ": ", literal(condition.reason)), condition.breaking)


def _explained(finding: Text, values: dict[str, str] | None) -> Text:
    return finding + "\n" + literal(f"at {assignments(values)}", "dim") if values else finding
