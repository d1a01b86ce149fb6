"""One [[claim]] table, at one size of the family."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import sympy as sp

from symbolic.absent import Absence, AbsenceError, without
from symbolic.conditions import Hypothesis, mapped, sides
from symbolic.model import Example
from symbolic.operators import Extremum, JumpIntegral
from symbolic.parser import logic
from symbolic.parser.brackets import cancelled_needs
from symbolic.parser.errors import FormulaError, suggestion
from symbolic.parser.formulas import Builder, definition
from symbolic.parser.names import WORD, Kind
from symbolic.parser.notation import plain_form
from symbolic.parser.placement import Part, refuse
from symbolic.parser.scope import Formula, Need, Scope
from symbolic.source_text import formulas_in
from symbolic.statements import Property, Statement
from symbolic.symbols import MARK, FunctionOfMark, mark_of, symbol
from theorems.paper import Case, Hint
from theorems.reading.declarations import add_definitions, declare_over_definition, entries, names_in
from theorems.reading.hypotheses import Conditions
from theorems.reading.layout import Key
from theorems.reading.problems import Problems
from theorems.reading.schema import ClaimTable, Texts
from theorems.setting import map_statement

_RELATION = re.compile(r"[<>=∈]")


def claim_scope(table: ClaimTable, key: Key, outer: Scope, problems: Problems) -> tuple[Scope, list[str]]:
    """The scope with the claim's own names, and the names that it defines."""
    scope = outer.child()
    for field, kind in (("for_all", Kind.VARIABLE), ("exists", Kind.CONSTANT)):
        for place, text in entries((*key, field), getattr(table, field)):
            with problems.at(place):
                for declaration in _introduced(text, kind, scope):
                    for name, _ in scope.members(declaration):
                        declare_over_definition(scope, name, kind, symbol(name))
    return scope, add_definitions(scope, table.define, (*key, "define"), problems)


def _introduced(text: str, kind: Kind, scope: Scope) -> list[str]:
    """The new names in an entry such as "K", "c > 0" or "0 < p, q < 1". They all stand on one side."""
    plain = plain_form(text).text
    if not _RELATION.search(plain):
        return names_in(text)
    found: dict[Kind | None, list[tuple[str, ...]]] = {}
    for side in re.split(r"[<>=!∈]+|\b(?:and|or|for)\b", plain):
        words = [word.strip() for word in names_in(side) if WORD.fullmatch(word.strip())]
        kinds = [name.kind if (name := scope.vocabulary.lookup(word)) else None for word in words]
        for known in dict.fromkeys(kinds):
            found.setdefault(known, []).append(
                tuple(w for w, k in zip(words, kinds, strict=True) if k is known)
            )
    new = list(dict.fromkeys(found.get(None) or ([] if kind in found else found.get(Kind.DEFINITION, []))))
    if len(new) > 1:  # one of them may be a slip, which must not become a free constant
        names = " and ".join(f"`{side[0]}`" for side in new)
        raise FormulaError(
            f"{names} cannot both be new in one entry", None, "Give each its own entry, in order."
        )
    if not new and kind not in found:
        raise FormulaError(
            f"`{text}` introduces no new name", None, 'Write one with its bound, as in "c > 0".'
        )
    return list(new[0]) if new else []


def read_hints(scope: Scope, text: str) -> list[Hint]:
    hints = []
    builder, tree = Builder(scope, text), scope.tree(text)
    for node in builder.instances(tree):
        builder.needs = []
        hints.append(Hint(builder.result(builder.formula(node), tree).value, builder.requirements))
    return hints


def read_case(
    table: ClaimTable,
    key: Key,
    outer: Scope,
    named: Mapping[str, Texts],
    example: Example | None,
    problems: Problems,
) -> Case | None:
    before = problems.count
    scope, own = claim_scope(table, key, outer, problems)
    assert scope.model is not None
    if problems.count > before:
        return None
    for name in own:
        with problems.at((*key, "define")):
            definition(scope, name)

    def hypothesis(found: Hypothesis) -> None:
        remedy = 'Put the condition in its `exists` entry, as in "c > 0".'
        refuse(scope, sides(found.condition), [Part.CONSTANT], "a hypothesis", remedy)

    def bound(found: Hypothesis) -> None:
        remedy = "A constant depends on parameters only. Use `sup[]` or `inf[]`, or move it to the statement."
        parts = [Part.STATE, Part.START, Part.TIME, Part.MARK]
        refuse(scope, sides(found.condition), parts, "the condition of a constant", remedy)

    given, bounds = Conditions(scope, named, problems, hypothesis), Conditions(scope, {}, problems, bound)
    for field, conditions in (("for_all", given), ("exists", bounds)):
        for place, text in entries((*key, field), getattr(table, field)):
            if _RELATION.search(plain_form(text).text):
                conditions.read_one(place, text)
    given.read((*key, "given"), table.given)
    hints: list[Hint] = []
    for place, text in entries((*key, "lyapunov"), table.lyapunov):
        with problems.at(place, text):
            hints += read_hints(scope, text)
            parts = [Part.UNDEFINED, Part.PATH, Part.MARK]
            refuse(
                scope, [h.function for h in hints], parts, "a hint", "Give a function of t and the states."
            )
    absent = _absent(table, key, scope, problems)
    with problems.at((*key, "statement"), table.statement):
        builder = Builder(scope, table.statement)
        statements = _statements(builder)
        builder.needs += cancelled_needs(
            builder, (f for statement in statements for f in formulas_in(statement))
        )
        case = Case(
            model=scope.model,
            statements=statements,
            given=given.hypotheses,
            for_all=scope.symbols_of(Kind.VARIABLE),
            exists=scope.symbols_of(Kind.CONSTANT),
            exists_conditions=tuple(found.condition for found in bounds.hypotheses),
            hints=tuple(hints),
            example=example,
            requirements=_at_marks([*builder.requirements, *bounds.requirements], example),
            given_requirements=_at_marks(given.requirements, example),
            definitions=built_definitions(scope),
            written=_statements(Builder(scope, table.statement, folded=True))
            if builder.inner_depth
            else statements,
        )
    if problems.count > before:
        return None
    if not absent:
        return case
    try:
        return _without(case, absent)
    except AbsenceError as error:
        remedy = (
            "Add the signs that settle the limit to `assume`, or write the smaller model in its own file."
        )
        problems.error((*key, "absent"), str(error), remedy)
        return None


def _at_marks(needs: Iterable[Need], example: Example | None) -> tuple[Need, ...]:
    """In an example, what int[f, N] needs must hold at the marks of N, whichever measure f goes with."""

    def placed(side: sp.Expr, need: Need) -> sp.Expr:
        if example is None or not need.measure:
            return side
        mark = {MARK: mark_of(need.measure)}
        values = {f: example.values.get(f, f).xreplace(mark) for f in side.atoms(FunctionOfMark)}
        return side.xreplace(values | {binder: binder for binder in side.atoms(Extremum, JumpIntegral)})

    return tuple(
        dict.fromkeys(replace(n, condition=mapped(n.condition, partial(placed, need=n))) for n in needs)
    )


def built_definitions(scope: Scope) -> dict[str, sp.Expr]:
    built = ((name, scope.built.get(name)) for name in scope.definitions)
    return {name: formula.value for name, formula in built if isinstance(formula, Formula)}


def _statements(builder: Builder) -> tuple[Statement, ...]:
    tree = builder.scope.tree(builder.text)
    found = tuple(
        statement for node in builder.instances(tree) for statement in logic.statements(builder, node)
    )
    builder.result(sp.S.Zero, tree)
    if not found:
        raise FormulaError(
            "no index meets the condition, so nothing is claimed", None, "Narrow the claim's `sizes`."
        )
    return found


def _absent(table: ClaimTable, key: Key, scope: Scope, problems: Problems) -> list[sp.Symbol]:
    states, absent = scope.named(Kind.STATE), set()
    for place, text in entries((*key, "absent"), table.absent):
        with problems.at(place):
            for member in (
                member for declaration in names_in(text) for member, _ in scope.members(declaration)
            ):
                if (name := scope.vocabulary.declared(member)) not in states:
                    remedy = suggestion(member, states) + f"The states are {', '.join(states)}."
                    raise FormulaError(f"`{member}` is not a state", None, remedy)
                absent.add(name)
            if len(absent) == len(states):
                raise FormulaError("every state is absent", None, "Leave at least one.")
    return [scope.symbols[name] for name in states if name in absent]


def _without(case: Case, absent: list[sp.Symbol]) -> Case:
    """The case with these states at 0, in its model and in every formula."""
    full = case.model
    conditions = [
        h.condition for h in case.given if not any(side.has(*full.states) for side in sides(h.condition))
    ]
    known = [*full.domain, *(h.condition for h in full.assume), *conditions]
    claimed, assumed = Absence(absent, known), Absence(absent, known)
    for statement in case.statements:
        if isinstance(statement, Property) and statement.state in absent:
            raise AbsenceError(f"{statement.state} is absent, so it cannot be {statement.name}")
    statements = tuple(map_statement(statement, claimed.value) for statement in case.statements)
    given = tuple(replace(h, condition=mapped(h.condition, assumed.value)) for h in case.given)

    hints = []
    for hint in case.hints:
        absence = Absence(absent, known)
        hints.append(
            Hint(absence.value(hint.function), absence.requirements(hint.requirements, by_limit=True))
        )
    definitions = {}
    for name, formula in case.definitions.items():
        try:
            definitions[name] = Absence(absent, known).value(formula)
        except AbsenceError:
            continue  # it has no value without these species, and the statement does not need one
    return replace(
        case,
        model=without(full, absent, conditions),
        statements=statements,
        given=given,
        hints=tuple(hints),
        requirements=claimed.requirements(case.requirements, claimed.singular),
        given_requirements=assumed.requirements(case.given_requirements, assumed.singular),
        definitions=definitions,
    )
