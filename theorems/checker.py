"""From a claim to its result."""

import time
from collections.abc import Mapping
from dataclasses import replace
from weakref import WeakKeyDictionary

from symbolic.evidence import Sentence, Witness
from symbolic.model import Sizes
from symbolic.printing.text import plain
from theorems.citations import steps_of
from theorems.deciding import decide_case, worst
from theorems.paper import Case, Claim, Paper
from theorems.results import Finding, Outcome, Result, Simulation, Verdict
from theorems.setting import setting_of

_DECIDED: WeakKeyDictionary[Paper, dict[str, Result]] = WeakKeyDictionary()


def _text(sentence: Sentence, case: Case) -> str:
    return plain(sentence, case.definitions, case.model.states)


def _witness_text(witness: Witness, sizes: Sizes) -> Mapping[str, str]:
    values = {name: str(size) for name, size in sizes} | {s.name: plain(v) for s, v in witness.values.items()}
    for measure, law in witness.laws.items():
        arguments = ", ".join(map(plain, law.arguments))
        mark = arguments if law.mark == "constant" else f"{law.mark}({arguments})"
        values[measure] = f"rate {plain(law.rate)}, mark {mark}"
    return values


def _decide(paper: Paper, claim: Claim) -> Result:
    findings: list[Finding] = []
    used: set[str] = set()
    for case in claim.cases:
        steps = list(steps_of(paper, claim, setting_of(case), lambda name: decide_claim(paper, name)))
        finding, cited = decide_case(paper, case, steps)
        findings.append(replace(finding, sizes=case.model.sizes))
        used |= cited
        if finding.verdict is Verdict.REFUTED:
            break
    decisive = worst(findings[::-1])
    case = claim.cases[findings.index(decisive)]
    result = Result(
        paper=paper.id,
        claim=claim.id,
        verdict=decisive.verdict,
        expected=claim.expect,
        reason=_text(decisive.reason, case),
        findings=tuple(findings),
        witness=None if decisive.witness is None else _witness_text(decisive.witness, decisive.sizes),
        open_goal=_text(decisive.open_goal, case) if decisive.open_goal else "",
        rests_on=tuple(c.id for c in paper.claims if c.id in used and decisive.verdict is Verdict.PROVED),
    )
    reason = (
        f"{result.reason.removesuffix('.')} ({result.sizes_covered})." if decisive.sizes else result.reason
    )
    idle = [name for name in claim.using if name not in used]
    if idle and decisive.verdict in (Verdict.UNKNOWN, Verdict.SUPPORTED):
        reason += f" Not usable here, being unproved or under other hypotheses: {', '.join(idle)}."
    return replace(result, reason=reason)


def decide_claim(paper: Paper, claim_id: str) -> Result:
    """The result of exact reasoning. Results are remembered, since claims cite each other."""
    decided = _DECIDED.setdefault(paper, {})
    if claim_id not in decided:
        started = time.perf_counter()
        result = _decide(paper, paper.claim(claim_id))
        decided[claim_id] = replace(result, seconds=time.perf_counter() - started)
    return decided[claim_id]


def _merged(simulations: list[Simulation]) -> Simulation:
    """One disagreement decides; otherwise every size has to agree."""
    order = (Outcome.DISAGREES, Outcome.INCONCLUSIVE, Outcome.AGREES)
    decisive = min(simulations, key=lambda simulation: order.index(simulation.outcome))
    return replace(decisive, trials=tuple(trial for simulation in simulations for trial in simulation.trials))


def _is_open(result: Result) -> bool:
    return result.verdict is Verdict.UNKNOWN and not any(finding.final for finding in result.findings)


def without_simulation(result: Result) -> Result:
    """The result of a theorem that the user chose not to simulate."""
    if not _is_open(result):
        return result
    return replace(result, unsimulated=True, reason=f"{result.reason} It was not simulated.")


def simulate_claim(paper: Paper, result: Result, seed: int) -> Result:
    """The result with a second opinion from simulation, which decides only where reasoning did not."""
    from theorems.trials.run import simulate_case  # loads the compiler, which pointwise claims never need

    found = (simulate_case(paper, case, seed) for case in paper.claim(result.claim).cases)
    simulations = [simulation for simulation in found if simulation is not None]
    if not simulations:
        return result
    simulation = _merged(simulations)
    result = replace(result, simulation=simulation)
    if not _is_open(result):
        return result
    verdict = {Outcome.AGREES: Verdict.SUPPORTED, Outcome.DISAGREES: Verdict.CONTRADICTED}.get(
        simulation.outcome
    )
    if verdict is Verdict.CONTRADICTED:
        return replace(result, verdict=verdict, reason=simulation.reason)
    return replace(result, verdict=verdict or result.verdict, reason=f"{result.reason} {simulation.reason}")
