"""The paper file that `itocheck analyze` prints."""

import re
from collections.abc import Iterator

import tomlkit

from symbolic.errors import ItocheckError
from symbolic.printing.text import plain
from theorems.analyze.drafts import Drafts
from theorems.analyze.search import search
from theorems.loader import parse_paper
from theorems.paper import Paper

_ABOUT_CLAIMS = ("claim", "omitted", "sweep")


def _headers(paper: Paper) -> Iterator[str]:
    """The file without its claims, then with ever more of the tables that the model itself may need."""
    whole = tomlkit.parse(paper.text).unwrap()
    exact = tomlkit.parse(paper.text)
    stems = {name.split("_")[0] for definitions in paper.definitions for name in definitions}
    for kept in ((), ("define",), ("define", "conditions")):
        document = tomlkit.document()
        for key in whole:
            if key in _ABOUT_CLAIMS or (key in ("define", "conditions") and key not in kept):
                continue
            document[key] = exact[key]
        for name in [name for name in whole.get("define", ()) if kept and name.split("_")[0] not in stems]:
            del document["define"][name]
        # A comment in the source may speak of claims that are no longer there.
        yield re.sub(r"\n{3,}", "\n\n", re.sub(r"(?m)^#.*\n", "", document.as_string())).strip() + "\n"


def _header(paper: Paper) -> str:
    fault = ItocheckError(f"cannot separate the model of {paper.id} from its claims")
    for header in _headers(paper):
        try:
            parse_paper(header, paper.id)
        except ItocheckError as error:
            fault = error
        else:
            return header
    raise fault


def _invasion_comments(paper: Paper, example: str, seed: int) -> list[str]:
    from theorems.invasion import invasion_rates  # loads the compiler

    lines = [f"Invasion rates in the example {example!r}. A species invades where its rate is positive."]
    for rate in invasion_rates(paper, paper.examples[example], seed):
        residents = ", ".join(map(str, rate.residents)) or "no other species"
        if rate.exact is not None:
            method = f"exactly {plain(rate.exact)}"
        else:
            interval = "" if rate.interval is None else ", between {:.6g} and {:.6g}".format(*rate.interval)
            method = f"numerical, by {rate.method}{interval}"
        lines.append(f"  {rate.invader} against {residents}: {rate.rate:.7g} ({method})")
    return lines


def analyze(paper: Paper, example: str | None = None, seed: int = 0) -> str:
    """A paper file with the model and the theorems that were proved about it, found without hints."""
    header, tables, missed = _header(paper), [], []
    taken = frozenset(re.findall(r"\w+", header))
    for model in paper.models:
        drafts = Drafts(header, model, taken)
        search(drafts)
        tables += drafts.proved
        missed += drafts.missed
    comments = [["Tried and not proved:", *(f"  {wanted}" for wanted in missed)]] if missed else []
    comments += [_invasion_comments(paper, name, seed) for name in ([example] if example else [])]
    return "\n".join([header, *tables, *("".join(f"# {line}\n" for line in block) for block in comments)])
