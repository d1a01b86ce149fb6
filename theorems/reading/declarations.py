"""The names of a file, at each size of its family."""

import re
from collections.abc import Iterator, Mapping
from itertools import product
from math import prod

import sympy as sp

from symbolic import limits
from symbolic.model import Sizes
from symbolic.parser.errors import FormulaError, Source, suggestion
from symbolic.parser.names import WORD, Kind, declared_name
from symbolic.parser.notation import plain_form
from symbolic.parser.scope import Definition, Scope
from symbolic.symbols import FunctionOfMark, FunctionOfTime, FunctionOfTimeAndMark, symbol
from theorems.reading.layout import Key
from theorems.reading.problems import Problems
from theorems.reading.schema import ModelTable, PaperFile, Texts, Value, listed

_SIGNATURES = {
    "t": FunctionOfTime,
    "z": FunctionOfMark,
    "t,z": FunctionOfTimeAndMark,
    "z,t": FunctionOfTimeAndMark,
}


def entries(key: Key, texts: Texts) -> Iterator[tuple[Key, str]]:
    return (((*key, k), text) for k, text in enumerate(listed(texts)))


def names_in(text: str) -> list[str]:
    """One string may list several names: "a, b, sigma"."""
    return re.split(r"(?<!\\),(?![^(){}]*[)}])", text)


def family_sizes(table: ModelTable, problems: Problems) -> list[Sizes]:
    choices = {}
    for name, values in table.sizes.items():
        choices[name] = list(dict.fromkeys([values] if isinstance(values, int) else values))
        if not choices[name] or not all(1 <= value <= limits.SPECIES for value in choices[name]):
            message = f"a size runs from 1 to the limit of {limits.SPECIES}"
            problems.error(("model", "sizes", name), message, "List the sizes to check, such as [1, 2, 3].")
            problems.raise_errors()
    if prod(map(len, choices.values())) > limits.FAMILY_SIZES:
        problems.error(
            ("model", "sizes"), f"more than the limit of {limits.FAMILY_SIZES} sizes", "List fewer."
        )
        problems.raise_errors()
    return [tuple(zip(choices, values, strict=True)) for values in product(*choices.values())]


def narrowed(
    all_sizes: list[Sizes], chosen: Mapping[str, list[int] | int], key: Key, problems: Problems
) -> list[Sizes]:
    """The sizes that a claim or an example picks."""
    kept = all_sizes
    for name, values in chosen.items():
        wanted = [values] if isinstance(values, int) else values
        known = list(dict.fromkeys(dict(sizes)[name] for sizes in all_sizes if name in dict(sizes)))
        if not known:
            remedy = suggestion(name, dict(all_sizes[0])) + "Declare it under `sizes` in [model]."
            problems.error((*key, name), f"`{name}` is not a size of the model", remedy, on_key=True)
        elif not wanted or not set(wanted) <= set(known):
            problems.error(
                (*key, name), f"the model has {name} in {known}", "Choose among those, or add to them."
            )
        kept = [sizes for sizes in kept if dict(sizes).get(name) in wanted]
    return kept


def model_scope(file: PaperFile, sizes: Sizes, problems: Problems) -> Scope:
    table, scope = file.model, index_scope(file.model, sizes, problems)
    for field, kind in (("states", Kind.STATE), ("parameters", Kind.PARAMETER), ("noises", Kind.NOISE)):
        for key, text in entries(("model", field), getattr(table, field)):
            with problems.at(key):
                if kind is Kind.PARAMETER and "(" in text:
                    raise FormulaError(f"`{text}` is not a constant", None, "Declare it under `functions`.")
                for declaration in names_in(text):
                    for name, _ in scope.members(re.sub(r"\(t\)\s*$", "", declaration)):
                        scope.declare(name, kind, symbol(name))
    for key, text in entries(("model", "functions"), table.functions):
        with problems.at(key):
            for declaration in names_in(text):
                _declare_function(scope, declaration)
    for text in table.jumps:
        with problems.at(("model", "jumps", text), on_key=True):
            for name, _ in scope.members(text):
                scope.declare(name, Kind.MEASURE)
    scope.has_mark = bool(table.jumps) or any(isinstance(s, FunctionOfMark) for s in scope.symbols.values())
    for field, kind in (("states", Kind.STATE), ("noises", Kind.NOISE), ("jumps", Kind.MEASURE)):
        if len(scope.named(kind)) > limits.SPECIES:
            problems.error(("model", field), f"more than the limit of {limits.SPECIES} {field}", "Use fewer.")
        for name in scope.named(kind) if kind is not Kind.STATE else ():
            if f"d{name}" in scope.kinds:
                message = f"`d{name}` is both a declared name and the differential of `{name}`"
                problems.error(("model", field), message, "Rename one of them.")
    if not table.states:
        problems.error(
            ("model", "states"), "the model has no state", 'Declare one, such as `states = ["x"]`.'
        )
    add_definitions(scope, file.define, ("define",), problems)
    for name, texts in file.conditions.items():
        if name not in scope.kinds and WORD.fullmatch(name) and scope.vocabulary.lookup(name) is None:
            scope.declare(name, Kind.CONDITIONS)  # so that it can be part of a statement or a condition
            scope.conditions[name] = [Source(text, key) for key, text in entries(("conditions", name), texts)]
    return scope


def index_scope(table: ModelTable, sizes: Sizes, problems: Problems) -> Scope:
    scope = Scope()
    for text, value in sizes:
        with problems.at(("model", "sizes", text), on_key=True):
            scope.declare(name := declared_name(text), Kind.SIZE)
            scope.sizes[name] = value
    for text, written in table.indices.items():
        with problems.at(("model", "indices", text), on_key=True):
            if not re.fullmatch("[A-Za-z]", text):
                raise FormulaError(f"the index `{text}` is not a single letter", None, "Use i, j or k.")
            scope.declare(declared_name(text), Kind.INDEX)
        with problems.at(("model", "indices", text)):
            scope.ranges[text] = _range(written, scope.sizes)
    return scope


def _range(written: str, sizes: Mapping[str, int]) -> range:
    ends = []
    for end in re.split(r",?(?:\.{2,3}|…),?", written.replace(" ", "")):
        found = re.fullmatch(r"([0-9]{1,4})|(\w+)([-+][0-9]{1,4})?", end)
        if found and (found[1] or found[2] in sizes):
            ends.append(int(found[1]) if found[1] else sizes[found[2]] + int(found[3] or 0))
        else:
            ends = []
            break
    if len(ends) != 2 or ends[0] < 0:
        raise FormulaError(
            f"`{written}` is not a range", None, 'Write "1..3", or "1..n" with n under `sizes`.'
        )
    if ends[1] - ends[0] >= limits.SPECIES:
        raise FormulaError(f"an index may take at most {limits.SPECIES} values", None, "Use a shorter range.")
    return range(ends[0], ends[1] + 1)


def _declare_function(scope: Scope, text: str) -> None:
    found = re.fullmatch(r"([^()]+)\(([^()]*)\)\s*", plain_form(text).text)
    kind = _SIGNATURES.get(found[2].replace(" ", "")) if found else None
    if found is None or kind is None:
        remedy = 'Write "a(t)", "gamma(z)" or "gamma(t, z)". A formula in the states belongs under [define].'
        raise FormulaError(f"`{text}` is not a function of t and z", None, remedy)
    for name, _ in scope.members(found[1]):
        scope.declare(name, Kind.FUNCTION, kind(name, real=True))


def add_definitions(scope: Scope, table: Mapping[str, Value], key: Key, problems: Problems) -> list[str]:
    """Declares the names. `F_1` wins over its family `F_i`, and either over an outer definition."""
    found: dict[str, tuple[str, Definition]] = {}
    for text, value in table.items():
        with problems.at((*key, text), on_key=True):
            for name, bound in scope.members(re.sub(r"\([^()]*\)\s*$", "", text)):
                if name in found and len(bound) == len(found[name][1].bound):
                    raise FormulaError(f"`{name}` is given twice", None, "Remove one.")
                if name not in found or len(bound) < len(found[name][1].bound):
                    found[name] = text, Definition(Source(str(value), (*key, text)), bound)
    for name, (text, entry) in found.items():
        with problems.at((*key, text), on_key=True):
            declare_over_definition(scope, name, Kind.DEFINITION, entry)
    return list(found)


def declare_over_definition(scope: Scope, name: str, kind: Kind, meaning: sp.Symbol | Definition) -> None:
    if scope.kinds.get(name) in (Kind.DEFINITION, Kind.CONDITIONS):
        scope.forget(name, with_dependents=kind is Kind.DEFINITION)
    scope.declare(name, kind, meaning)
