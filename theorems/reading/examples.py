"""The [example.NAME] tables."""

import re
from collections.abc import Mapping
from typing import Literal, TypeAlias, TypeVar

import sympy as sp

from symbolic.conditions import Requirement, substituted
from symbolic.model import Example, JumpLaw, Model
from symbolic.parser.errors import FormulaError, Source, suggestion
from symbolic.parser.formulas import Builder, definition
from symbolic.parser.names import Kind
from symbolic.parser.placement import Part, refuse
from symbolic.parser.scope import Definition, Scope
from symbolic.symbols import MARK, FunctionOfMark, FunctionOfTime, mark_of
from theorems.reading.admission import decide, example_faults
from theorems.reading.layout import Key
from theorems.reading.problems import Problems
from theorems.reading.schema import ExampleTable, JumpTable
from theorems.reading.suspicions import warn_about_growth

T = TypeVar("T")
_Law: TypeAlias = Literal["uniform", "normal", "exponential"]
_LAWS: dict[_Law, str] = {
    "uniform": "uniform(low, high)",
    "normal": "normal(mean, sd)",
    "exponential": "exponential(rate)",
}


class ExampleReader:
    """Reads one example. Its values are definitions, so they may use each other."""

    def __init__(
        self, name: str, table: ExampleTable, names: Scope, model: Model, problems: Problems
    ) -> None:
        self.name, self.table, self.names, self.model, self.problems = name, table, names, model, problems
        self.places: dict[str, Key] = {}  # of each value, start and law
        self.requirements: list[tuple[str, Requirement]] = []  # each with the name whose value has it
        self.scope = Scope()
        self.scope.sizes, self.scope.ranges, self.scope.has_mark = names.sizes, names.ranges, names.has_mark
        for index in names.named(Kind.INDEX, Kind.SIZE):
            self.scope.declare(index, names.kinds[index])

    def read(self) -> Example | None:
        before = self.problems.count
        written = self._members("values", self.table.values, Kind.PARAMETER, Kind.FUNCTION)
        for name, (value, bound) in written.items():
            self.scope.declare(
                name, Kind.DEFINITION, Definition(Source(str(value), self.places[name]), bound)
            )
        values, start, laws = {}, {}, {}
        for name in written:
            with self.problems.at(self.places[name]):
                values[self.names.symbols[name]] = self._value(name)
        for name, (value, bound) in self._members("start", self.table.start, Kind.STATE).items():
            with self.problems.at(self.places[name], value):
                start[self.names.symbols[name]] = self._number(str(value), bound, name)
        for name, (law, bound) in self._members("jumps", self.table.jumps, Kind.MEASURE).items():
            if found := self._law(law, bound, name):
                laws[name] = found
        if self.problems.count > before:
            return None
        example = Example(self.name, values, start, laws, self.model.sizes)
        self._admit(example)
        return example

    def _check_defined(self, example: Example) -> None:
        """A function's value is needed at the marks of the measures that it is used with."""
        for name, need in dict.fromkeys(self.requirements):
            owner = self.names.symbols.get(name, MARK)
            measures = [jump.name for jump in self.model.jumps if any(size.has(owner) for size in jump.sizes)]
            for mark in list(map(mark_of, measures or example.laws)) or [MARK]:
                truth, where = decide(substituted(need.condition, {MARK: mark}), example)
                if truth is False:
                    message = f"`{need.source}` is undefined{where}"
                    self.problems.error(self.places[name], message, "Correct the value.")

    def _admit(self, example: Example) -> None:
        before = self.problems.count
        self._check_defined(example)
        if self.problems.count > before:
            return
        warn_about_growth(example, self.places, self.problems)
        for fault in example_faults(self.model, example):
            table = ("example", self.name, fault.part)
            keys = (self.places[name] for name in fault.names if name in self.places)
            key = next((key for key in keys if key[:3] == table), table)
            if fault.certain:
                self.problems.error(key, fault.message, "Change the value, or the condition in [model].")
            else:
                self.problems.warn(key, fault.message, "Check it yourself.")

    def _members(
        self, field: str, table: Mapping[str, T], *kinds: Kind
    ) -> dict[str, tuple[T, dict[str, int]]]:
        """An entry for every name of these kinds. `a_12` wins over `a_ii`, and that over `a_ij`."""
        key, wanted = ("example", self.name, field), self.names.named(*kinds)
        found: dict[str, tuple[T, dict[str, int]]] = {}
        before = self.problems.count
        for text, value in table.items():
            with self.problems.at((*key, text), on_key=True):
                for member, bound in self.names.members(re.sub(r"\([tz0, ]*\)\s*$", "", text)):
                    name = self.names.vocabulary.declared(member)
                    if name is None or name not in wanted:
                        remedy = (
                            suggestion(member, wanted) + f"`{field}` takes {', '.join(wanted) or 'nothing'}."
                        )
                        raise FormulaError(f"`{member}` is not {kinds[0].value} of the model", None, remedy)
                    if name in found and len(bound) == len(found[name][1]) and value != found[name][0]:
                        raise FormulaError(f"`{name}` is given twice", None, "Remove one.")
                    if name not in found or len(bound) < len(found[name][1]):
                        found[name], self.places[name] = (value, bound), (*key, text)
        if (missing := [name for name in wanted if name not in found]) and self.problems.count == before:
            shape = "{ rate = 1, mark = 0.5 }" if field == "jumps" else "1"
            message = f"the example `{self.name}` lacks {field} for {', '.join(missing)}"
            self.problems.error(
                key, message, f"Add them, as in `{field} = {{ {missing[0]} = {shape} }}`.", on_key=True
            )
        return {name: found[name] for name in wanted if name in found}

    def _value(self, name: str) -> sp.Expr:
        built, declared = definition(self.scope, name), self.names.symbols[name]
        self.requirements += [(name, need) for need in built.requirements]
        refuse(
            self.scope, [built.value], [Part.UNDEFINED, Part.HISTORY], f"the value of `{name}`", "Correct it."
        )
        varying = [Part.TIME] * (not isinstance(declared, FunctionOfTime))
        varying += [Part.MARK] * (not isinstance(declared, FunctionOfMark))
        remedy = f'To let it vary, declare it under `functions`, as "{name}(t)" or "{name}(t, z)".'
        refuse(self.scope, [built.value], varying, f"the value of `{name}`", remedy)
        return built.value

    def _number(self, text: str, bound: dict[str, int], name: str) -> sp.Expr:
        builder = Builder(self.scope, text, bound)
        return self._checked(builder, [builder.formula(self.scope.tree(text))], name)[0]

    def _checked(self, builder: Builder, values: list[sp.Expr], name: str) -> list[sp.Expr]:
        varying = [Part.UNDEFINED, Part.TIME, Part.MARK, Part.HISTORY]
        refuse(self.scope, values, varying, f"this entry for `{name}`", "Give a number.")
        self.requirements += [(name, need) for need in builder.requirements]
        return values

    def _law(self, table: JumpTable, bound: dict[str, int], name: str) -> JumpLaw | None:
        rate, key = None, self.places[name]
        with self.problems.at((*key, "rate"), table.rate):
            rate = self._number(str(table.rate), bound, name)
            if not rate.is_nonnegative:
                raise FormulaError(
                    "a rate cannot be negative", None, "Give the mean number of jumps per unit time."
                )
        with self.problems.at((*key, "mark"), table.mark):
            kind, arguments = self._mark(str(table.mark), bound, name)
            return None if rate is None else JumpLaw(rate, kind, tuple(arguments))
        return None

    def _mark(
        self, text: str, bound: dict[str, int], name: str
    ) -> tuple[_Law | Literal["constant"], list[sp.Expr]]:
        call = re.fullmatch(r"(\s*)([A-Za-z]+)(\s*\(.*\))\s*", text, re.DOTALL)
        if call is None or self.scope.vocabulary.lookup(call[2]):
            return "constant", [self._number(text, bound, name)]
        kind = next((law for law in _LAWS if law == call[2].lower()), None)
        if kind is None:
            remedy = suggestion(call[2], _LAWS) + f"Use a constant, {', '.join(_LAWS.values())}."
            raise FormulaError(f"`{call[2]}` is not a known distribution", call.span(2), remedy)
        listing = call[1] + "max".ljust(len(call[2])) + call[3]  # reads the arguments where they stand
        builder, tree = Builder(self.scope, listing, bound), self.scope.tree(listing)
        if tree.kind != "call" or len(tree.items()) != _LAWS[kind].count(",") + 1:
            raise FormulaError(f"`{kind}` has the wrong arguments", None, f"Write `{_LAWS[kind]}`.")
        arguments = self._checked(builder, [builder.formula(item) for item in tree.items()], name)
        if not (arguments[1] - arguments[0] if kind == "uniform" else arguments[-1]).is_positive:
            needed = {"uniform": "low < high", "normal": "sd > 0", "exponential": "rate > 0"}[kind]
            raise FormulaError(
                f"`{_LAWS[kind]}` needs {needed}", None, "For a fixed mark, give just the number."
            )
        return kind, arguments
