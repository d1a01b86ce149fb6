"""Cited steps as majorants: F is at most F + w*(the slack of a lemma), for any weight w >= 0."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symbolic.conditions import Compare, conjuncts
from symbolic.context import Context
from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.factors import factored
from symbolic.prover.dominance.sums import CONSTANT
from symbolic.prover.signs import sign


@dataclass(frozen=True)
class Step:
    lemma: Compare
    weight: sp.Expr | None  # None: the lemma's one side is a factor in F, and gives way to the other


def _lemmas(context: Context) -> list[Compare]:
    parts = (part for lemma in context.lemmas for part in conjuncts(lemma))
    return [part for part in parts if isinstance(part, Compare) and part.relation != "!="]


def _cofactor(formula: sp.Expr, part: sp.Expr) -> sp.Expr | None:
    """w, if the formula is w*part + r as it is written, with the part neither in w nor in r."""
    if formula == part:
        return sp.S.One
    holders = [inner for inner in formula.args if inner.has(part)]
    if not holders or not (formula.is_Add or (formula.is_Mul and len(holders) == 1)):
        return None
    weights = [_cofactor(inner, part) for inner in holders]
    if any(weight is None for weight in weights):
        return None
    return (
        sp.Add(*weights)
        if formula.is_Add
        else sp.Mul(*(a for a in formula.args if a not in holders), *weights)
    )


def majorant(context: Context, formula: sp.Expr, step: Step) -> sp.Expr | None:
    """A formula that is at least this one; None if the step is not valid."""
    lemma, weight = step.lemma, step.weight
    if lemma not in _lemmas(context):
        return None
    if weight is not None:
        divisors = (power.base for power in weight.atoms(sp.Pow) if not power.exp.is_positive)
        valid = lemma.relation == "=" or sign(context, weight).nonnegative
        defined = all(sign(context, divisor).nonzero for divisor in divisors)
        return formula + weight * lemma.slack if valid and defined else None
    if lemma.left.is_Atom:
        return None
    if (weight := _cofactor(formula, lemma.left)) is None:
        return None
    direction = sign(context, weight if lemma.relation in ("<", "<=") else -weight)
    return (
        formula.xreplace({lemma.left: lemma.right})
        if lemma.relation == "=" or direction.nonnegative
        else None
    )


def _written_step(context: Context, formula: sp.Expr, lemma: Compare) -> Step | None:
    """A step whose lemma has a side that stands in the formula as it is."""
    present = set(sp.Add.make_args(formula))
    for weight in (sp.S.One, -sp.S.One) if lemma.relation == "=" else (sp.S.One,):
        small = lemma.left if (lemma.relation in ("<", "<=")) == (weight == 1) else lemma.right
        terms = [term for term in sp.Add.make_args(small) if not term.is_number]
        if terms and 2 * len(present.intersection(terms)) > len(terms) and not small.is_Atom:
            return Step(lemma, weight)
    return Step(lemma, None) if majorant(context, formula, Step(lemma, None)) is not None else None


def chains(context: Context, formula: sp.Expr) -> list[tuple[Step, ...]]:
    """Steps that follow on from each other as they are written; the longest chain first."""
    steps: list[Step] = []
    unused = _lemmas(context)
    while step := next(filter(None, (_written_step(context, formula, lemma) for lemma in unused)), None):
        if (larger := majorant(context, formula, step)) is None:
            break
        formula = larger
        steps.append(step)
        unused.remove(step.lemma)
    return [tuple(steps[:length]) for length in range(len(steps), 0, -1)]


def cancelling(context: Context, formula: sp.Expr) -> Iterator[tuple[Step, ...]]:
    """Single steps, weighted so that they cancel terms of the formula: the more terms, the sooner."""
    terms, scored = expander(context).terms(formula) if context.lemmas else {}, list[tuple[int, Step]]()
    for lemma in _lemmas(context):
        shared = (pair for pair in expander(context).terms(lemma.slack).items() if pair[0] in terms)
        weights = [factored(-terms[shape] / own) for shape, own in shared if shape != CONSTANT]
        for weight in dict.fromkeys([sp.S.One, *weights] if weights else []):
            if not varies(weight) and (lemma.relation == "=" or sign(context, weight).positive):
                scored.append((weights.count(weight), Step(lemma, weight)))
    yield from ((step,) for _, step in sorted(scored, key=lambda pair: -pair[0]))
