"""Cited steps as links of a chain: subtract multiples of them from the goal, and prove what is left."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symbolic.conditions import Compare, conjuncts
from symbolic.context import Context
from symbolic.proof import Proof, by_assumption, by_combination
from symbolic.prover.algebra.normal_form import normal_slack
from symbolic.prover.algebra.ring import Ring, collected, quotient
from symbolic.prover.algebra.scope import names_in, symbols_of
from symbolic.prover.sampling import plausible
from symbolic.prover.search.facts import SIGNS, subgoal, variables_in

MOST_REMAINDERS = 40


@dataclass(frozen=True)
class Remainder:
    goal: Compare
    size: int  # terms of its numerator
    links: tuple[tuple[Proof, Proof], ...] = ()  # (weight >= 0, cited step)

    def conclude(self, context: Context, goal: Compare, proof: Proof) -> Proof:
        return by_combination(context, goal, self.links, proof)


def _weights(context: Context, goal: Compare, lemma: Compare) -> list[sp.Expr]:
    """1, and the constants that would cancel most of the goal's terms in the states."""
    forms = [normal_slack(context, goal), normal_slack(context, lemma)]
    ring = Ring(forms)
    wanted, known = map(ring.fraction, forms)
    states = [i for i in range(len(ring.variables)) if symbols_of(ring.meaning(i)) & set(context.states)]
    common = wanted.bottom.gcd(known.bottom)
    mine = {str(m): c for m, c in collected(wanted.top * (known.bottom / common), states)}
    theirs = collected(known.top * (wanted.bottom / common), states)
    shares = [quotient(mine[str(m)], c) for m, c in theirs if str(m) in mine]
    counts = Counter(ring.factored(*share) for share in shares if len(share.top) + len(share.bottom) <= 12)
    return list(dict.fromkeys([sp.S.One, *(weight for weight, _ in counts.most_common(2))]))


def _size(context: Context, goal: Compare) -> int:
    form = normal_slack(context, goal)
    return len(Ring([form]).fraction(form).top)


def _steps(context: Context, current: Remainder, lemmas: list[Compare]) -> Iterator[Remainder]:
    used = [step.statement for _, step in current.links]
    for lemma in lemmas:
        if lemma in used or not names_in(lemma) & names_in(current.goal):
            continue
        for weight in _weights(context, current.goal, lemma):
            spent = sp.Add(*(weight * term for term in sp.Add.make_args(lemma.slack)))
            relation = ">" if current.goal.strict and not lemma.strict else ">="
            rest = Compare(current.goal.slack - spent, relation, sp.S.Zero)  # type: ignore[arg-type]
            needed = Compare(weight, ">" if lemma.strict and current.goal.strict else ">=", sp.S.Zero)
            if plausible(context, rest) and (sign := subgoal(context, needed, SIGNS)):
                yield Remainder(
                    rest, _size(context, rest), (*current.links, (sign, by_assumption(context, lemma)))
                )
                break


def remainders(context: Context, goal: Compare) -> list[Remainder]:
    """What may be left of the goal after subtracting some cited inequalities, the smallest first."""
    stated = [part for lemma in context.lemmas for part in conjuncts(lemma) if isinstance(part, Compare)]
    lemmas = [c for c in stated if c.relation not in ("=", "!=") and variables_in(context, c)]
    if not lemmas or goal.relation in ("=", "!="):
        return []
    found: dict[frozenset[object], Remainder] = {}
    waiting = [Remainder(goal, 0)]
    while waiting and len(found) < MOST_REMAINDERS:
        for step in sorted(_steps(context, waiting.pop(), lemmas), key=lambda step: -step.size):
            if found.setdefault(frozenset(link.statement for _, link in step.links), step) is step:
                if step.size == 0:
                    return [step]
                waiting.append(step)
    return sorted(found.values(), key=lambda remainder: remainder.size)
