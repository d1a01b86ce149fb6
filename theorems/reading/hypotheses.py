"""Lists of conditions: `assume`, `given`, and the named lists under [conditions]."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import sympy as sp

from symbolic.conditions import Compare, Hypothesis, sides
from symbolic.parser import logic
from symbolic.parser.errors import FormulaError, suggestion
from symbolic.parser.formulas import Builder
from symbolic.parser.placement import Part, refuse
from symbolic.parser.scope import Need, Scope
from theorems.reading.declarations import entries
from theorems.reading.layout import Key
from theorems.reading.problems import Problems
from theorems.reading.schema import Texts

_ABOUT_PATHS = "State it as a claim of its own, and cite that with `using`."


@dataclass
class Conditions:
    """Reads conditions in one scope, and keeps them with their requirements."""

    scope: Scope
    named: Mapping[str, Texts]
    problems: Problems
    check: Callable[[Hypothesis], None] = lambda hypothesis: None  # what else this place forbids
    found: list[Hypothesis] = field(default_factory=list)
    requirements: list[Need] = field(default_factory=list)
    groups: set[str] = field(default_factory=set)

    def read(self, key: Key, texts: Texts, path: tuple[str, ...] = ()) -> "Conditions":
        for place, text in entries(key, texts):
            self.read_one(place, text, path)
        return self

    def read_one(self, key: Key, text: str, path: tuple[str, ...] = ()) -> None:
        name = text.strip()
        with self.problems.at(key, text):
            if name in path:
                raise FormulaError(
                    f"circular conditions: {' -> '.join([*path, name])}", None, "Break the circle."
                )
            if name not in self.named:
                self._parse(text, path[0] if path else None)
            elif name not in self.groups:
                self.groups.add(name)
                self.read(("conditions", name), self.named[name], (*path, name))

    def _parse(self, text: str, group: str | None) -> None:
        if self.named and text.strip().replace("-", "_").isidentifier():
            remedy = (
                suggestion(text.strip(), self.named)
                + "Name a list under [conditions], or compare two formulas."
            )
            raise FormulaError(f"`{text}` is not a condition", None, remedy)
        builder = Builder(self.scope, text)
        for node in builder.instances(self.scope.tree(text)):
            for hypothesis in logic.hypotheses(builder, node):
                formulas = sides(hypothesis.condition)
                refuse(self.scope, formulas, [Part.PATH], "a condition", _ABOUT_PATHS)
                self.check(hypothesis)
                if not _is_idle(hypothesis):
                    self.found.append(replace(hypothesis, group=group or hypothesis.group))
        self.requirements += builder.requirements

    @property
    def hypotheses(self) -> tuple[Hypothesis, ...]:
        first: dict[object, Hypothesis] = {}
        for hypothesis in self.found:
            first.setdefault(hypothesis.condition, hypothesis)
        return tuple(first.values())


def _is_idle(hypothesis: Hypothesis) -> bool:
    """The second half of `0 < x < infinity` says nothing about a real number."""
    part = hypothesis.condition
    if not isinstance(part, Compare) or part.relation in ("=", "!="):
        return False
    low, high = (part.left, part.right) if part.relation in ("<", "<=") else (part.right, part.left)
    return bool((high is sp.oo and low.is_Symbol) or (low is sp.S.NegativeInfinity and high.is_Symbol))
