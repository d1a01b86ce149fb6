"""Large constants that a goal uses only as wholes become single symbols, of which only the sign is kept."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

import sympy as sp

from symbolic.conditions import Compare, Relation, compare, sides, substituted
from symbolic.context import Context
from symbolic.operators import Operator
from symbolic.proof import Proof, by_abbreviation
from symbolic.prover.algebra.scope import abbreviated, assumptions, names_in, symbols_of, varies
from symbolic.prover.sampling import plausible, sample
from symbolic.prover.search.facts import SIGNS, subgoal

NAMES = tuple(sp.Dummy(f"u_{k}", real=True) for k in range(1, 7))
LARGE = 10  # symbols and numbers


@lru_cache(maxsize=1 << 14)
def _leaves(formula: sp.Expr) -> int:
    return sum(map(_leaves, formula.args)) or 1


def _constants(context: Context, formula: sp.Expr, exponential: bool) -> Iterator[tuple[sp.Expr, bool]]:
    """Each large constant sum, max or min below the formula, and whether it stands in an exponent."""
    for index, part in enumerate(formula.args if not isinstance(formula, Operator) else ()):
        if _leaves(part) >= LARGE:
            raised = exponential or isinstance(formula, sp.exp) or (formula.is_Pow and index == 1)
            steady = not varies(part) and symbols_of(part).isdisjoint(context.states)
            if steady and isinstance(part, sp.Add | sp.Max | sp.Min):
                yield part, raised
            yield from _constants(context, part, raised)


def candidates(context: Context, goal: Compare, in_exponents: bool) -> list[sp.Expr]:
    """The constants that occur twice, or those in exponents, where expanding costs most. Largest first."""
    found = [pair for side in sides(goal) for pair in _constants(context, side, False)]
    if not found or names_in(goal) & set(NAMES) or any(names_in(c) & set(NAMES) for c in context.hypotheses):
        return []
    counts = Counter(part for part, _ in found)
    counts.update(
        p for c in assumptions(context) for side in sides(c) for p, _ in _constants(context, side, False)
    )
    chosen = (part for part, raised in found if (raised if in_exponents else counts[part] > 1))
    return sorted(dict.fromkeys(chosen), key=_leaves, reverse=True)[:10]


def _sign_of(context: Context, constant: sp.Expr) -> list[Proof]:
    relations: tuple[Relation, ...] = (">", "<", ">=", "<=")
    proofs = (subgoal(context, compare(constant, relation, 0), SIGNS) for relation in relations)
    return list(islice(filter(None, proofs), 1))


def with_abbreviations(context: Context, goal: Compare, constants: list[sp.Expr], depth: int) -> Proof | None:
    """Abbreviate one constant after another, as long as the goal still looks true."""
    names: dict[sp.Expr, sp.Symbol] = {}
    signs: list[Proof] = []
    for constant in constants:
        if len(names) == len(NAMES) or not any(
            side.has(constant) for side in sides(substituted(goal, names))
        ):
            continue
        wider, known = {**names, constant: NAMES[len(names)]}, [*signs, *_sign_of(context, constant)]
        inner, short = (
            abbreviated(context, wider, [proof.condition for proof in known]),
            substituted(goal, wider),
        )
        if sample(inner).is_admissible(names_in(short)) and plausible(inner, short):
            names, signs = wider, known
    if not names:
        return None
    inner = abbreviated(context, names, [proof.condition for proof in signs])
    proof = subgoal(inner, substituted(goal, names), depth)
    return by_abbreviation(context, goal, names, signs, proof) if proof else None
