"""The names in force at one place of a file, and what they stand for."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import product
from math import prod

import sympy as sp

from symbolic import limits
from symbolic.conditions import Requirement
from symbolic.model import Model
from symbolic.parser.errors import FormulaError, Source
from symbolic.parser.names import Kind, Vocabulary, declared_name, family_of
from symbolic.parser.nodes import Node
from symbolic.parser.syntax import parse


@dataclass(frozen=True)
class Need(Requirement):
    """A requirement, with what the operators around it make of t and z."""

    lasting: bool = False  # it holds at all times even inside a limit, as under avg[]
    measure: str | None = None  # whose marks z ranges over; "" once sup[] or inf[] has bound z

    @property
    def binds_time(self) -> bool:
        return self.lasting or self.eventually

    @property
    def binds_mark(self) -> bool:
        return self.measure is not None


@dataclass(frozen=True)
class Formula:
    value: sp.Expr
    requirements: tuple[Need, ...] = ()
    size: int = 1
    depth: int = 1
    uses: frozenset[str] = frozenset()  # definitions, also through others
    operators: frozenset[sp.Expr] = frozenset()  # all that were typed, even those that cancelled


@dataclass(frozen=True)
class Definition:
    source: Source
    bound: Mapping[str, int] = field(default_factory=dict)  # the indices of this member of a family


class Scope:
    """Declarations are added first; a definition is built when it is first used."""

    def __init__(self) -> None:
        self.kinds: dict[str, Kind] = {}
        self.symbols: dict[str, sp.Symbol] = {}
        self.sizes: dict[str, int] = {}
        self.ranges: dict[str, range] = {}
        self.definitions: dict[str, Definition] = {}
        self.conditions: dict[str, list[Source]] = {}
        self.built: dict[str, Formula | FormulaError] = {}
        self._expanding: list[str] = []
        self.has_mark = False
        self.model: Model | None = None  # once the equations are read
        self._vocabulary: Vocabulary | None = None
        # Shared with every child, since most claims add the same few names or none.
        self.used: set[str] = set()
        self._vocabularies: dict[frozenset[tuple[str, Kind]], Vocabulary] = {}
        self._trees: dict[tuple[Vocabulary, str, bool], Node] = {}

    def child(self) -> "Scope":
        """A scope for further names. Definitions that are already built keep their meaning in it."""
        child = Scope()
        child.kinds, child.symbols = dict(self.kinds), dict(self.symbols)
        child.sizes, child.ranges, child.definitions = self.sizes, self.ranges, dict(self.definitions)
        child.built = {name: built for name, built in self.built.items() if isinstance(built, Formula)}
        child.conditions, child.has_mark, child.model = self.conditions, self.has_mark, self.model
        child.used, child._vocabularies, child._trees = self.used, self._vocabularies, self._trees
        return child

    @property
    def vocabulary(self) -> Vocabulary:
        if self._vocabulary is None:
            fresh = Vocabulary(dict(self.kinds), self.has_mark)
            self._vocabulary = self._vocabularies.setdefault(frozenset(self.kinds.items()), fresh)
        return self._vocabulary

    def tree(self, text: str, equation: bool = False) -> Node:
        key = self.vocabulary, text, equation
        if key not in self._trees:
            self._trees[key] = parse(text, self.vocabulary, equation)
        return self._trees[key]

    def declare(self, name: str, kind: Kind, meaning: sp.Symbol | Definition | None = None) -> None:
        if name in self.kinds:
            raise FormulaError(f"`{name}` is already {self.kinds[name].value}", None, "Choose another name.")
        self.kinds[name] = kind
        if isinstance(meaning, Definition):
            self.definitions[name] = meaning
        elif meaning is not None:
            self.symbols[name] = meaning
        self._vocabulary = None

    def forget(self, name: str, with_dependents: bool) -> None:
        """Frees a defined name. Definitions that use it either keep the old meaning or are built again."""
        if with_dependents:
            self.built = {
                n: f for n, f in self.built.items() if isinstance(f, Formula) and name not in f.uses
            }
        del self.kinds[name]
        self.definitions.pop(name, None)
        self.built.pop(name, None)

    @contextmanager
    def expanding(self, name: str, used_at: tuple[int, int] | None) -> Iterator[None]:
        """Marks a name while its text is read, to catch circles."""
        if name in self._expanding:
            circle = " -> ".join([*self._expanding[self._expanding.index(name) :], name])
            raise FormulaError(f"circular definition: {circle}", used_at, "Break the circle.")
        if len(self._expanding) >= limits.DEFINITION_CHAIN:
            message = f"definitions use each other beyond the limit of {limits.DEFINITION_CHAIN} levels"
            raise FormulaError(message, used_at, "Use fewer levels.")
        self._expanding.append(name)
        try:
            yield
        finally:
            self._expanding.pop()

    def named(self, *kinds: Kind) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in kinds]

    def symbols_of(self, *kinds: Kind) -> tuple[sp.Symbol, ...]:
        return tuple(self.symbols[name] for name in self.named(*kinds))

    def members(self, text: str) -> list[tuple[str, dict[str, int]]]:
        """The names that a declaration stands for, each with its indices."""
        family = family_of(declared_name(text), self.ranges)
        return [(family.member(bound), bound) for bound in self.assignments(family.indices)]

    def assignments(self, indices: Iterable[str]) -> Iterator[dict[str, int]]:
        names = [index for index in dict.fromkeys(indices) if index in self.ranges]
        if prod(len(self.ranges[index]) for index in names) > limits.FAMILY_MEMBERS:
            message = f"this stands for more than the limit of {limits.FAMILY_MEMBERS} members"
            raise FormulaError(message, None, "Use smaller sizes.")
        for values in product(*(self.ranges[index] for index in names)):
            yield dict(zip(names, values, strict=True))
