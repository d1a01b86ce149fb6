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


def _sizes_text(sizes: list[Sizes]) -> str:
    """Such as "n = 1, 2, 3"."""
    if all(len(size) == 1 for size in sizes):
        return f"{sizes[0][0][0]} = " + ", ".join(str(size[0][1]) for size in sizes)
    return "; ".join(", ".join(f"{name} = {value}" for name, value in size) for size in sizes)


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
    reason = _text(decisive.reason, case)
    if decisive.sizes:
        covered = _sizes_text([f.sizes for f in findings if f.verdict is decisive.verdict])
        reason = f"{reason.removesuffix('.')} ({covered})."
    idle = [name for name in claim.using if name not in used]
    if idle and decisive.verdict in (Verdict.UNKNOWN, Verdict.SUPPORTED):
        reason += f" Not usable here, being unproved or under other hypotheses: {', '.join(idle)}."
    return Result(
        paper=paper.id,
        claim=claim.id,
        verdict=decisive.verdict,
        expected=claim.expect,
        reason=reason,
        findings=tuple(findings),
        witness=None if decisive.witness is None else _witness_text(decisive.witness, decisive.sizes),
        open_goal=_text(decisive.open_goal, case) if decisive.open_goal else "",
        rests_on=tuple(c.id for c in paper.claims if c.id in used and decisive.verdict is Verdict.PROVED),
    )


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


def simulate_claim(paper: Paper, result: Result, seed: int) -> Result:
    """The result with a second opinion from simulation, which decides only where reasoning did not."""
    from theorems.trials.run import simulate_case  # loads the compiler, which pointwise claims never need

    found = (simulate_case(paper, case, seed) for case in paper.claim(result.claim).cases)
    simulations = [simulation for simulation in found if simulation is not None]
    if not simulations:
        return result
    simulation = _merged(simulations)
    result = replace(result, simulation=simulation)
    if result.verdict is not Verdict.UNKNOWN or any(f.final for f in result.findings):
        return result
    verdict = {Outcome.AGREES: Verdict.SUPPORTED, Outcome.DISAGREES: Verdict.CONTRADICTED}.get(
        simulation.outcome
    )
    if verdict is Verdict.CONTRADICTED:
        return replace(result, verdict=verdict, reason=simulation.reason)
    return replace(result, verdict=verdict or result.verdict, reason=f"{result.reason} {simulation.reason}")
