"""Candidate claims, written as a user would write them and kept only if the checker proves that text."""

from dataclasses import dataclass, field

import sympy as sp
import tomlkit

from symbolic.conditions import Condition
from symbolic.errors import ItocheckError
from symbolic.model import Model
from symbolic.source_text import to_source
from symbolic.statements import Property, Statement
from symbolic.symbols import symbol
from theorems.admissible import can_hold
from theorems.loader import parse_paper
from theorems.paper import Paper
from theorems.results import Verdict
from theorems.rules.deciding import prove_theorem, system_of
from theorems.rules.system import System
from theorems.setting import setting_of

Given = tuple[Condition, ...]


@dataclass(frozen=True)
class Draft:
    id: str
    title: str
    statements: tuple[Statement, ...]
    given: Given = ()
    for_all: tuple[sp.Symbol, ...] = ()
    exists: tuple[sp.Symbol, ...] = ()
    absent: tuple[sp.Symbol, ...] = ()


@dataclass
class Drafts:
    """The search at one size of a model."""

    header: str  # the paper file without its claims
    model: Model
    taken: frozenset[str]  # names that the file declares or defines
    proved: list[str] = field(default_factory=list)  # [[claim]] tables
    missed: list[str] = field(default_factory=list)
    _tried: set[str] = field(default_factory=set)

    def fresh(self, *wishes: str) -> sp.Symbol:
        names = (*wishes, *(f"{wishes[0]}{k}" for k in range(len(self.taken) + 1)))
        return symbol(next(name for name in names if name not in self.taken))

    def _table(self, draft: Draft) -> str:
        states, sizes = self.model.states, self.model.sizes
        table = tomlkit.table()
        table["id"] = draft.id + "".join(f"-{name}{size}" for name, size in sizes)
        table["title"] = draft.title
        if sizes:
            table["sizes"] = tomlkit.inline_table()
            table["sizes"].update({name: [size] for name, size in sizes})
        lists = {
            "absent": [name.name for name in draft.absent],
            "for_all": [name.name for name in draft.for_all],
            "given": list(dict.fromkeys(to_source(condition, states) for condition in draft.given)),
            "exists": [name.name for name in draft.exists],
        }
        table.update({key: values for key, values in lists.items() if values})
        table["statement"] = " and ".join(to_source(statement, states) for statement in draft.statements)
        table["expect"] = Verdict.PROVED.value
        return "[[claim]]\n" + table.as_string()

    def _read(self, draft: Draft) -> tuple[str, Paper] | None:
        try:
            table = self._table(draft)
            return table, parse_paper(f"{self.header}\n{table}")
        except ItocheckError:  # such as a species that cannot be absent, because it has an inflow
            return None

    def system(self, given: Given = (), absent: tuple[sp.Symbol, ...] = ()) -> System | None:
        found = self._read(Draft("model", "", (Property("global"),), given, absent=absent))
        return found and system_of(setting_of(found[1].claims[0].cases[0]))[0]

    def keep(self, draft: Draft) -> bool:
        found = self._read(draft)
        if found is None or found[0] in self._tried:
            return False
        table, paper = found
        self._tried.add(table)
        setting = setting_of(paper.claims[0].cases[0])
        if (
            not can_hold(paper, setting, everywhere=True)
            or prove_theorem(setting).verdict is not Verdict.PROVED
        ):
            return False
        self.proved.append(table)
        return True

    def keep_first(self, wanted: str, *drafts: Draft) -> Draft | None:
        """The first draft that is proved. If none is, the search records what it wanted."""
        kept = next((draft for draft in dict.fromkeys(drafts) if self.keep(draft)), None)
        if kept is None:
            self.missed.append(wanted + "".join(f" ({name} = {size})" for name, size in self.model.sizes))
        return kept
