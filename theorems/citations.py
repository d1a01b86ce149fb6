"""Earlier claims as steps. Only proved ones count, and only where their hypotheses follow."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from symbolic.conditions import AllOf, AnyOf, Compare, Condition, compare, mapped, sides, symbols_in
from symbolic.context import Context
from symbolic.model import Example
from symbolic.operators import JumpIntegral, Operator, varies_with_mark, varies_with_time
from symbolic.proof import Proof
from symbolic.prover.definedness import prove_well_formed
from symbolic.prover.explicit import prove
from symbolic.prover.finiteness import is_bounded
from symbolic.source_text import formulas_in
from symbolic.statements import OutsideCompact, Property
from symbolic.symbols import FunctionOfMark, FunctionOfTime, Mark, Start
from theorems.kinds import Kind, is_theorem, kind_of
from theorems.paper import Case, Claim, Paper
from theorems.results import Result, Verdict
from theorems.rules.goals import Goal
from theorems.rules.reading import Reader, Unreadable
from theorems.rules.system import Known
from theorems.setting import Setting, map_statement, setting_of


@dataclass(frozen=True, eq=False)
class Step:
    """A proved case of a cited claim, in the terms of the claim that cites it."""

    claim: str
    setting: Setting
    proof: Proof
    is_theorem: bool


@dataclass(frozen=True, eq=False)
class Cited:
    setting: Setting  # with the pointwise steps among its lemmas
    known: Known
    used: tuple[str, ...]


def _cited_ids(paper: Paper, claim: Claim) -> list[str]:
    """A theorem also has at hand every earlier claim that says no more than `global`."""
    if not is_theorem(claim):
        return [name for name in claim.using if not is_theorem(paper.claim(name))]
    earlier = paper.claims[: paper.claims.index(claim)]
    solutions = [c for c in earlier if all(case.statements == (Property("global"),) for case in c.cases)]
    free = [c.id for c in solutions if not any(is_theorem(paper.claim(name)) for name in c.using)]
    return list(dict.fromkeys([*claim.using, *(free if claim not in solutions else ())]))


def _instance(cited: Setting, citing: Setting) -> Setting | None:
    """The cited case with its `for_all` symbols read as the citing claim's definitions of those names."""
    case, model = citing.case, citing.case.model
    named = {symbol: case.definitions.get(symbol.name) for symbol in cited.case.for_all}
    values = {
        s: setting_of(replace(case, statements=(Compare(v, "=", v),))).statements[0]
        for s, v in named.items()
        if v is not None
    }
    formulas = {
        symbol: statement.left for symbol, statement in values.items() if isinstance(statement, Compare)
    }
    for formula in formulas.values():
        moves = (
            formula.has(*model.states, *case.exists) or varies_with_time(formula) or varies_with_mark(formula)
        )
        if formula.has(Start) or not isinstance(prove_well_formed(citing.context, formula), Proof):
            return None
        if moves and not _holds_for_each_number(cited):
            return None
    # Constants of `exists` become new symbols, of which nothing is known but the cited statements.
    formulas |= {constant: sp.Dummy(constant.name, real=True) for constant in cited.case.exists}
    if set(cited.case.for_all) & set(case.exists):
        return None

    def change(formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(formulas)

    context = cited.context
    return replace(
        cited,
        case=replace(cited.case, exists=tuple(map(change, cited.case.exists))),
        context=replace(
            context,
            narrowing=tuple(mapped(condition, change) for condition in context.narrowing),
            hypotheses=tuple(mapped(condition, change) for condition in context.hypotheses),
        ),
        statements=tuple(map_statement(statement, change) for statement in cited.statements),
        exists_conditions=tuple(mapped(condition, change) for condition in cited.exists_conditions),
    )


def _holds_for_each_number(cited: Setting) -> bool:
    """Whether a `for_all` symbol may stand for a formula that varies: nothing may bind or wait on it."""
    case = cited.case
    if any(kind_of(statement, case) is not Kind.EXPLICIT for statement in case.statements):
        return False
    conditions = [*cited.context.hypotheses, *cited.context.narrowing, *cited.statements]
    plain = [c for c in conditions if isinstance(c, Compare | AllOf | AnyOf)]
    bound = any(node.has(*case.for_all) for c in plain for side in sides(c) for node in side.atoms(Operator))
    mixed = (c for c in cited.context.hypotheses if symbols_in(c) & set(case.for_all))
    return not bound and not any(_on_functions(condition) for condition in mixed)


def _on_functions(condition: Condition) -> bool:
    return any(
        side.has(FunctionOfTime, FunctionOfMark, Mark) or varies_with_time(side) for side in sides(condition)
    )


def steps_of(paper: Paper, claim: Claim, setting: Setting, decide: Callable[[str], Result]) -> Iterator[Step]:
    case = setting.case
    for name in _cited_ids(paper, claim):
        source = paper.claim(name)
        matching = [index for index, other in enumerate(source.cases) if _fits(other, case)]
        result = decide(name) if matching else None
        if result is None or result.verdict is not Verdict.PROVED:
            continue
        instance = _instance(setting_of(source.cases[matching[0]], case.example), setting)
        proof = result.findings[matching[0]].proof
        if instance is not None and proof is not None:
            yield Step(name, instance, proof, is_theorem(source))


def _fits(cited: Case, citing: Case) -> bool:
    same_model = (cited.model.sizes, cited.model.absent) == (citing.model.sizes, citing.model.absent)
    return same_model and (
        cited.example is citing.example or (cited.example is None and _covers(cited, citing.example))
    )


def _covers(general: Case, example: Example | None) -> bool:
    """A general claim speaks of bounded functions, each with one range of marks in sup[] and in int[]."""
    if example is None:
        return True
    model, context = general.model, Context(laws=tuple(example.laws.items()))
    readings = (r for f in model.functions for r in example.readings(compare(f, "=", 0), model))
    stated = (*general.statements, *(h.condition for h in (*model.assume, *general.given)))
    for node in (n for s in stated for f in formulas_in(s) for n in f.atoms(JumpIntegral)):
        for function in node.atoms(FunctionOfMark):
            own = [jump.name for jump in model.jumps if any(size.has(function) for size in jump.sizes)]
            if own and node.measure not in own:
                return False
    return all(is_bounded(context, side) for reading in readings for side in sides(reading))


def _follow(context: Context, step: Step) -> bool:
    """A hypothesis on a function is needed for all t, so it may not lean on the point in hand."""
    have, wanted = {*context.hypotheses, *context.narrowing}, step.setting.context
    general = replace(context, narrowing=(), lemmas=())
    return all(
        condition in have or prove(general if _on_functions(condition) else context, condition)
        for condition in wanted.hypotheses
    ) and all(condition in have or prove(context, condition) for condition in wanted.narrowing)


def _is_defined(context: Context, step: Step) -> bool:
    """A hypothesis is proved only where it is defined, so that has to be everywhere."""
    wanted = step.setting.context
    new = {*wanted.hypotheses, *wanted.narrowing} - {*context.hypotheses, *context.narrowing}
    formulas = sorted({side for condition in new for side in sides(condition)}, key=sp.default_sort_key)
    return all(isinstance(prove_well_formed(context, formula), Proof) for formula in formulas)


def _theorems(step: Step) -> list[Goal | Property]:
    setting = step.setting
    try:
        targets = Reader(setting.context, setting.case.exists, setting.exists_conditions).targets(
            setting.statements
        )
    except Unreadable:
        return []
    found = [target for target in targets if isinstance(target, Goal | Property)]
    return [t for t in found if not (isinstance(t, Goal) and (t.quantity + t.bound).has(Start))]


def cite(setting: Setting, steps: list[Step]) -> Cited:
    context = setting.context
    known: Known = ()
    used = []
    for step in steps:
        if not (_follow(context, step) and _is_defined(context, step)):
            continue
        used.append(step.claim)
        if step.is_theorem:
            known += tuple((target, step.proof) for target in _theorems(step))
            continue
        if not (step.setting.case.exists or step.setting.context.narrowing):
            known += tuple((s, step.proof) for s in step.setting.statements if isinstance(s, OutsideCompact))
        conditions = [s for s in step.setting.statements if isinstance(s, Compare | AllOf | AnyOf)]
        context = replace(context, lemmas=(*context.lemmas, *conditions, *step.setting.exists_conditions))
    return Cited(replace(setting, context=context), known, tuple(used))
