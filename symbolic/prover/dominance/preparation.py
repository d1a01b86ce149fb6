"""Steps before the lemma: known equalities, jump integrals that do not split, oscillations, min and max."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import sympy as sp

from symbolic.conditions import AnyOf, Compare, compare, conjuncts, mapped, sides
from symbolic.context import Context, Effort
from symbolic.operators import Extremum, Inf, JumpIntegral, Operator, Sup, integral, outside, varies_with_mark
from symbolic.proof import Proof
from symbolic.prover.algebra.scope import rebound, symbols_of, varies
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.factors import in_order
from symbolic.prover.dominance.logic import Unsupported
from symbolic.prover.dominance.sums import sum_formula
from symbolic.prover.explicit import prove
from symbolic.prover.signs import sign
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, Mark, mark_of


@lru_cache(maxsize=256)
def _equalities(context: Context) -> Mapping[sp.Basic, sp.Expr]:
    values: dict[sp.Basic, sp.Expr] = {}
    for fact in (part for hypothesis in context.hypotheses for part in conjuncts(hypothesis)):
        if isinstance(fact, Compare) and fact.relation == "=":
            left, right = fact.left.xreplace(values), fact.right.xreplace(values)
            for name, value in ((left, right), (right, left)):
                named = name.is_Symbol and name not in (TIME, MARK) and not isinstance(name, Mark)
                if named and not value.has(name) and (not varies(value) or isinstance(name, FunctionOfTime)):
                    if varies_with_mark(value) and not isinstance(name, FunctionOfMark):
                        continue
                    values = {key: old.xreplace({name: value}) for key, old in values.items()} | {name: value}
                    break
    return values


def with_equalities(context: Context, formula: sp.Expr) -> sp.Expr:
    """The formula under hypotheses such as sigma2 = 0."""
    return formula.xreplace(_equalities(context))


@dataclass(frozen=True, eq=False)
class Majorant:
    """A formula that is at least the given one, once the symbols in `names` take suitable values."""

    context: Context
    formula: sp.Expr
    names: dict[sp.Basic, sp.Expr] = field(default_factory=dict)  # how to show each new symbol
    measures: tuple[str, ...] = ()  # whose integrals were bounded by their integrands
    valleys: frozenset[sp.Expr] = frozenset()  # linear sums, each side of whose zeros is a case of its own
    dropped: tuple[Proof, ...] = ()  # that the integrands of the integrals that were left out are <= 0


def _has_state(context: Context, formula: sp.Expr) -> bool:
    return not symbols_of(formula).isdisjoint(context.states)


def open_integrals(context: Context, formula: sp.Expr) -> list[sp.Expr]:
    return in_order(node for node in formula.atoms(JumpIntegral) if _has_state(context, node))


def _is_linear(formula: sp.Expr, nodes: list[sp.Expr]) -> bool:
    if formula in nodes:
        return not formula.operand.has(*nodes)
    holders = [part for part in formula.args if part.has(*nodes)]
    linear = not holders or formula.is_Add or (formula.is_Mul and len(holders) == 1)
    return bool(linear) and all(_is_linear(part, nodes) for part in holders)


def _renamed(formula: sp.Expr, names: Mapping[sp.Basic, sp.Expr]) -> sp.Expr:
    """The mark stays bound inside int[], sup[] and inf[]."""
    return rebound(formula, names, Extremum, JumpIntegral)


def _at_worst_mark(
    context: Context, formula: sp.Expr, measure: str
) -> tuple[Context, dict[sp.Basic, sp.Expr]]:
    """Copies of the functions of the mark, and of their hypotheses: each measure has its own worst mark."""
    stated = [formula, *(side for fact in context.hypotheses for side in sides(fact))]
    functions = in_order({f for side in stated for f in side.atoms(FunctionOfMark)})
    names = {
        f: mark_of(measure) if f == MARK else type(f)(f"{f.name}@{measure}", real=True) for f in functions
    }
    if any(
        side.has(*names.values())
        for side in [formula, *map(sp.Tuple.fromiter, map(sides, context.narrowing))]
    ):
        raise Unsupported("the mark of a measure stands both inside and outside its integral")
    extrema = in_order(
        {node for side in stated for node in side.atoms(Extremum) if not _has_state(context, node)}
    )
    facts = [
        *context.hypotheses,
        *(compare(e.operand, "<=" if isinstance(e, Sup) else ">=", e) for e in extrema),
    ]
    copies = [mapped(fact, lambda side: _renamed(side, names)) for fact in facts]
    return context.assuming(*(copy for copy in copies if copy not in facts)), names


def _never_positive(context: Context, term: sp.Expr) -> Proof | None:
    return prove(context, compare(term, "<=", 0), Effort.QUICK) if open_integrals(context, term) else None


def without_jumps(context: Context, formula: sp.Expr, whole: bool = False) -> Majorant:
    """Split the integrals. For what stays, int[g] <= int[1]*g(z) at some mark z, as the measure is finite.

    With `whole`, an integral that does not split entirely is not split at all. That keeps its sign: a
    summand whose integrand is never positive is left out.
    """
    nodes = open_integrals(context, formula)
    if not nodes:
        return Majorant(context, formula)
    split = {node: sum_formula(expander(context).expand(node)) for node in nodes}
    formula = formula.xreplace({n: s for n, s in split.items() if not (whole and open_integrals(context, s))})
    nodes = open_integrals(context, formula)
    if nodes and not _is_linear(formula, nodes):
        raise Unsupported("a jump integral that does not split stands inside another function")
    signs = {term: _never_positive(context, term) for term in sp.Add.make_args(formula) if whole}
    if dropped := tuple(proof for proof in signs.values() if proof):
        formula = sp.Add(*(term for term, proof in signs.items() if not proof))
        nodes = open_integrals(context, formula)
    measures = tuple(sorted({node.measure for node in nodes}))
    shown: dict[sp.Symbol, sp.Expr] = {}
    bounds = {}
    for measure in measures:
        context, names = _at_worst_mark(context, formula, measure)
        shown |= {copy: function for function, copy in names.items()}
        for node in (node for node in nodes if node.measure == measure):
            bounds[node] = integral(sp.S.One, measure) * _renamed(node.operand, names)
    return Majorant(context, formula.xreplace(bounds), shown, measures, dropped=dropped)


def without_oscillations(majorant: Majorant) -> Majorant:
    """sin(x) is treated as any coefficient between -1 and 1."""
    nodes = outside(majorant.formula, (Operator,))
    waves = {n for n in nodes if isinstance(n, sp.sin | sp.cos | sp.sign) and _has_state(majorant.context, n)}
    names = {wave: FunctionOfTime(f"wave@{k}", real=True) for k, wave in enumerate(in_order(waves))}
    bounds = [c for f in names.values() for c in (compare(Inf(f), ">=", -1), compare(Sup(f), "<=", 1))]
    return replace(
        majorant,
        context=majorant.context.assuming(*bounds),
        formula=rebound(majorant.formula, names, Operator),
        names=majorant.names | {name: wave for wave, name in names.items()},
    )


def cases(context: Context, formula: sp.Expr) -> Iterator[tuple[Context, sp.Expr]]:
    """The formula without min, max and abs of the states, on parts of the region that together cover it."""
    for index, condition in enumerate(context.narrowing):
        if isinstance(condition, Compare) and condition.relation == "!=":
            condition = AnyOf((replace(condition, relation="<"), replace(condition, relation=">")))
        if isinstance(condition, AnyOf):
            for part in condition.parts:
                narrowing = (*context.narrowing[:index], *conjuncts(part), *context.narrowing[index + 1 :])
                yield from cases(replace(context, narrowing=narrowing), formula)
            return
    kinds = (sp.Max, sp.Min, sp.Abs)
    kinks = [node for node in in_order(formula.atoms(*kinds)) if _has_state(context, node)]
    innermost = (n for n in kinks if not any(part.has(*kinks) for part in n.args))
    if (kink := next(innermost, None)) is None:
        yield context, formula
        return
    if any(node.has(kink) for node in formula.atoms(Operator)):
        raise Unsupported("a state stands inside sup[] or inf[]")
    options = (kink.args[0], -kink.args[0]) if isinstance(kink, sp.Abs) else kink.args
    for choice in options:
        gaps = [other - choice if isinstance(kink, sp.Min) else choice - other for other in options]
        gaps = [choice] if isinstance(kink, sp.Abs) else [gap for gap in gaps if gap != 0]
        if not any(sign(context, gap).negative for gap in gaps):
            needed = tuple(compare(gap, ">=", 0) for gap in gaps if not sign(context, gap).nonnegative)
            yield from cases(
                replace(context, narrowing=context.narrowing + needed), formula.xreplace({kink: choice})
            )
