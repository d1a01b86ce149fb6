"""The JSON documents that the commands print."""

import json
import math
from collections.abc import Sequence
from typing import Any, TypeAlias

from itocheck.checking import CheckedPaper
from itocheck.defaults import JSON_FORMAT
from symbolic.model import Example
from symbolic.printing.text import plain
from theorems.paper import Claim
from theorems.results import Result, Simulation, Trial

Document: TypeAlias = dict[str, Any]


def dumps(document: Document) -> str:
    """Strict, ASCII-only JSON. It has no NaN or infinity, so those become null."""
    return json.dumps(_finite({"format": JSON_FORMAT, **document}), indent=2, allow_nan=False)


def _finite(value: object) -> object:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def check_document(papers: Sequence[CheckedPaper]) -> Document:
    passed = all(checked.passed for checked in papers)
    return {"passed": passed, "papers": [_paper(checked) for checked in papers]}


def _paper(checked: CheckedPaper) -> Document:
    paper = checked.paper
    return {
        "id": paper.id,
        "title": paper.title,
        "warnings": paper.warnings,
        "claims": [_claim(paper.claim(result.claim), result) for result in checked.results],
        "omitted": [{"id": o.id, "reason": o.reason, "erratum": o.erratum} for o in paper.omissions],
    }


def _claim(claim: Claim, result: Result) -> Document:
    return {
        "id": result.claim,
        "verdict": result.verdict,
        "expected": result.expected,
        "reason": result.reason,
        "witness": None if result.witness is None else dict(result.witness),
        "rules": result.rules,
        "simulation": simulation_document(result.simulation),
        "passed": result.passed,
        "statement": claim.statement,
        "sizes": [dict(finding.sizes) for finding in result.findings if finding.sizes],
        "open_goal": result.open_goal or None,
        "rests_on": result.rests_on,
        "corrects": claim.corrects,
    }


def simulation_document(simulation: Simulation | None) -> Document | None:
    if simulation is None:
        return None
    return {
        "outcome": simulation.outcome,
        "reason": simulation.reason,
        "seed": simulation.seed,
        "trials": [_trial(trial) for trial in simulation.trials],
    }


def _trial(trial: Trial) -> Document:
    return {
        "outcome": trial.outcome,
        "reason": trial.reason,
        "quantity": None if trial.quantity is None else plain(trial.quantity),
        "estimate": trial.estimate,
        "interval": trial.interval,
        "bound": trial.bound,
        "example": example_document(trial.example),
    }


def example_document(example: Example) -> Document:
    return {
        "name": example.name,
        "sizes": dict(example.sizes),
        "values": {name.name: plain(value) for name, value in example.values.items()},
        "start": {name.name: plain(value) for name, value in example.start.items()},
        "jumps": {
            measure: {"rate": plain(law.rate), "mark": f"{law.mark}({', '.join(map(plain, law.arguments))})"}
            for measure, law in example.laws.items()
        },
    }
