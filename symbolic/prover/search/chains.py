"""Cited steps as links of a chain: subtract multiples of them from the goal, and prove what is left."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symbolic.conditions import Compare, Relation, compare, comparisons, conjuncts
from symbolic.context import Context
from symbolic.operators import Extremum, JumpIntegral, Limit, outside
from symbolic.proof import Proof, by_assumption, by_combination
from symbolic.prover.algebra.normal_form import in_ring, normal_slack, proved_sign
from symbolic.prover.algebra.ring import Ring, collected, quotient, variables_of
from symbolic.prover.algebra.scope import names_in, per_context, rebound, symbols_of
from symbolic.prover.sampling import plausible
from symbolic.prover.search.facts import SIGNS, subgoal, variables_in
from symbolic.prover.search.guide import Guide

MOST_REMAINDERS = 40


@dataclass(frozen=True)
class Remainder:
    goal: Compare
    size: int  # terms of its numerator
    links: tuple[tuple[Proof, Proof], ...] = ()  # (weight >= 0, cited step)

    def conclude(self, context: Context, goal: Compare, proof: Proof) -> Proof | None:
        rest = Compare(goal.slack, "=", self.goal.slack)
        return (
            by_combination(context, goal, self.links, proof) if _adds_up(context, rest, self.links) else None
        )


def _weights(context: Context, goal: Compare, lemma: Compare) -> list[sp.Expr]:
    """1, and the weights that would cancel most: the goal's terms in the states, or those in one variable."""
    forms = [normal_slack(context, goal), normal_slack(context, lemma)]
    ring = Ring(forms)
    wanted, known = map(ring.fraction, forms)
    states = [i for i in range(len(ring.variables)) if symbols_of(ring.meaning(i)) & set(context.states)]
    common = wanted.bottom.gcd(known.bottom)
    mine, theirs = wanted.top * (known.bottom / common), known.top * (wanted.bottom / common)
    by_shape = {str(monomial): coefficient for monomial, coefficient in collected(mine, states)}
    pairs = [(by_shape[str(m)], c) for m, c in collected(theirs, states) if str(m) in by_shape]
    pairs += [
        (mine.derivative(i), theirs.derivative(i)) for i in sorted(variables_of(mine) & variables_of(theirs))
    ]
    shares = (quotient(upper, lower) for upper, lower in pairs if len(upper) <= 4 * len(lower))
    counts = Counter(ring.factored(*share) for share in shares if len(share.top) + len(share.bottom) <= 8)
    likeliest = [weight for weight, _ in counts.most_common(2)]
    return list(dict.fromkeys([*likeliest[:1], sp.S.One, *likeliest[1:]]))


def _size(context: Context, goal: Compare) -> int:
    form = normal_slack(context, goal)
    return len(Ring([form]).fraction(form).top)


def without(context: Context, goal: Compare, proofs: Sequence[Proof]) -> list[Remainder]:
    """What is left of the goal without the integrals that these proofs show not to be negative."""
    stated = [proof.statement for proof in proofs if isinstance(proof.statement, Compare)]
    gone = {
        node: sp.S.Zero
        for part in stated
        for node in outside(part.left, (Extremum, Limit))
        if isinstance(node, JumpIntegral)
    }
    rest = Compare(rebound(goal.slack, gone, Extremum, Limit), ">" if goal.strict else ">=", sp.S.Zero)
    one = subgoal(context, compare(1, ">=", 0), SIGNS)
    if not (proofs and one and plausible(context, rest)):
        return []
    return [Remainder(rest, 0, tuple((one, proof) for proof in proofs))]


def _steps(context: Context, current: Remainder, lemmas: list[Compare]) -> Iterator[Remainder]:
    used = [step.statement for _, step in current.links]
    for lemma in lemmas:
        if lemma in used or not names_in(lemma) & names_in(current.goal):
            continue
        for weight in _weights(context, current.goal, lemma):
            spent = sp.Add(*(weight * term for term in sp.Add.make_args(lemma.slack)))
            relation: Relation = ">" if current.goal.strict and not lemma.strict else ">="
            rest = Compare(current.goal.slack - spent, relation, sp.S.Zero)
            needed = Compare(weight, ">" if lemma.strict and current.goal.strict else ">=", sp.S.Zero)
            if plausible(context, rest) and (sign := subgoal(context, needed, SIGNS)):
                yield Remainder(
                    rest, _size(context, rest), (*current.links, (sign, by_assumption(context, lemma)))
                )
                break


@per_context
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


def parts_of(context: Context, goal: Compare) -> list[tuple[sp.Expr, sp.Expr]]:
    """The slack as a sum of weight*part, by the powers of symbols that stand outside every function.

    Each part then gets the few lemmas that suit it, where the whole would get too many.
    """
    ring, (top, bottom) = in_ring(context, goal.slack)
    curved = ring.atoms(top, "power", "log")
    if len(collected(top, curved)) < 4 or goal.relation in ("=", "!="):
        return []
    inside = frozenset().union(*(symbols_of(ring.meaning(i)) for i in curved))
    guide = Guide(context, ring)
    flip = -1 if guide.signs(bottom)[1] else 1
    pieces = [(ring.one, flip * top)]
    for index in sorted(variables_of(top) - set(curved)):
        meaning = ring.meaning(index)
        if not symbols_of(meaning) <= inside and proved_sign(context, meaning).nonnegative:
            splits = [(weight, piece, collected(piece, [index])) for weight, piece in pieces]
            pieces = [
                (weight * monomial, part)
                for weight, piece, split in splits
                for monomial, part in (split if guide.allows(*(p for _, p in split)) else [(ring.one, piece)])
            ]
    found: dict[sp.Expr, sp.Expr] = {}
    for weight, piece in pieces if len(pieces) > 1 else ():
        part = ring.formula(piece)
        found[part] = found.get(part, sp.S.Zero) + ring.factored(weight, flip * bottom)
    return [(weight, part) for part, weight in found.items()]


def by_parts(context: Context, goal: Compare, depth: int) -> Proof | None:
    links, strict = [], False
    for weight, part in parts_of(context, goal):
        found = [
            subgoal(context, compare(f, ">", 0), d)
            for f, d in ((weight, SIGNS), (part, depth))
            if goal.strict and not strict
        ]
        if found and all(found):
            strict = True
        else:
            found = [
                subgoal(context, compare(weight, ">=", 0), SIGNS),
                subgoal(context, compare(part, ">=", 0), depth),
            ]
        if not (found[0] and found[1]):
            return None
        links.append((found[0], found[1]))
    nothing = subgoal(context, compare(0, ">=", 0), SIGNS)
    if not (links and nothing) or goal.strict != strict or not _adds_up(context, goal, links):
        return None
    return by_combination(context, goal, links, nothing)


def _adds_up(context: Context, goal: Compare, links: Sequence[tuple[Proof, Proof]]) -> bool:
    """Normal forms are not unique, so a formula that was written out may come back with other atoms."""
    products = (
        sp.Mul(*(part.slack for proof in link for part in comparisons(proof.condition))) for link in links
    )
    return _size(context, Compare(goal.slack, "=", sp.Add(*products, evaluate=False))) == 0
