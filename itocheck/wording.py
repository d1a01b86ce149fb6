"""Results in plain words, for the table of `check` and for pytest's failures."""

import re
from collections.abc import Iterator, Mapping

from theorems.results import Result, Verdict

# Control characters other than tab and newline, and the marks that reverse the direction of text.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def inert(text: str) -> str:
    """The text with everything that could steer a terminal spelt out."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text.replace("\r\n", "\n"))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def heading(paper_id: str, title: str) -> str:
    return paper_id if title in ("", paper_id) else f"{paper_id}: {title}"


def assignments(values: Mapping[str, object]) -> str:
    parts = [f"{name} = {value}" for name, value in values.items()]
    return ("; " if any("," in part for part in parts) else ", ").join(parts)


def complaint(result: Result) -> str:
    """Why a result fails the run."""
    if result.conflict:
        return "it is proved, yet its simulation disagrees, so the prover or the simulator is at fault"
    return f"it is {result.verdict}, and was expected to be {result.expected or 'proved or supported'}"


def evidence(result: Result) -> Iterator[tuple[str, str]]:
    """Labelled lines that back the verdict, beyond its reason."""
    if result.witness:
        yield "witness", assignments(result.witness)
    if result.open_goal and result.open_goal not in result.reason and result.verdict is not Verdict.PROVED:
        yield "open goal", result.open_goal
    if result.simulation and result.simulation.reason not in result.reason:
        yield f"simulation {result.simulation.outcome}", result.simulation.reason
