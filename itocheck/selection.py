"""From the names that a user gives to papers, claims and examples."""

import difflib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from symbolic.errors import ItocheckError
from symbolic.model import Example
from theorems.bundled import PAPERS, bundled_ids, find_paper
from theorems.paper import Claim, Paper


@dataclass(frozen=True)
class Selection:
    """A paper, and those of its claims that were asked for."""

    paper: Paper
    claims: tuple[Claim, ...]


def find_papers(names: Sequence[str | os.PathLike[str]]) -> list[Paper]:
    """The named papers, or all the bundled ones. One error tells of every file that cannot be read."""
    papers, faults = [], []
    for name in dict.fromkeys(os.fspath(name) for name in names) or bundled_ids():
        try:
            papers.append(find_paper(name))
        except ItocheckError as error:
            faults.append(error)
    if faults:
        raise faults[0] if len(faults) == 1 else ItocheckError("\n\n".join(map(str, faults)))
    return papers


def select(papers: Sequence[Paper], claim_ids: Sequence[str] = ()) -> list[Selection]:
    """The claims with these ids, in the order of their files. With no ids, every claim."""
    if not claim_ids:
        return [Selection(paper, paper.claims) for paper in papers]
    known = [claim.id for paper in papers for claim in paper.claims]
    for claim_id in claim_ids:
        if claim_id not in known:
            raise not_found("claim", claim_id, known, ", ".join(paper.id for paper in papers))
    chosen = [Selection(paper, tuple(c for c in paper.claims if c.id in claim_ids)) for paper in papers]
    return [selection for selection in chosen if selection.claims]


def find_example(paper: Paper, name: str | None) -> Example:
    """The named example. A paper with only one needs no name."""
    if not paper.examples:
        raise ItocheckError(f"{paper.id} has no example; add an [example.NAME] table with values and a start")
    if name is None and len(paper.examples) == 1:
        return next(iter(paper.examples.values()))
    if name is None:
        raise ItocheckError(f"choose an example of {paper.id} with --example: {', '.join(paper.examples)}")
    if name not in paper.examples:
        raise not_found("example", name, paper.examples, paper.id)
    return paper.examples[name]


def not_found(kind: str, name: str, known: Iterable[str], place: str) -> ItocheckError:
    known = list(dict.fromkeys(known))
    close = [other for other in known if other.startswith(name)] or difflib.get_close_matches(name, known)
    if close:
        remedy = f"did you mean {', '.join(close[:6])}?"
    else:
        remedy = f"it has {', '.join(known[:12]) or 'none'}" + (", ..." if len(known) > 12 else "")
    return ItocheckError(f"there is no {kind} {name!r} in {place}; {remedy}")


def command_name(paper: Paper) -> str:
    """How a command that is to be run elsewhere names the paper."""
    if paper.path is None:
        return f"{paper.id}.toml"
    return paper.id if paper.path.parent == PAPERS else paper.path.name
