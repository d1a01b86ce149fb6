"""Words for an algebraic step: the slack of the goal, written so that its sign can be seen."""

from collections.abc import Iterable, Sequence

import sympy as sp

from symbolic.conditions import Compare, sides
from symbolic.context import Context
from symbolic.evidence import Sentence
from symbolic.proof import Proof
from symbolic.prover.algebra.normal_form import pinned
from symbolic.prover.algebra.ring import Polynomial, Ring
from symbolic.prover.algebra.scope import assumptions, names_in, symbols_of
from symbolic.prover.algebra.signed import Signed

READABLE_TERMS = 45
LISTED_FACTS = 6


def listed(items: Sequence[Sentence]) -> Sentence:
    """a, b and c."""
    joints = ["", *[", "] * (len(items) - 2), " and "][: len(items)]
    return tuple(
        part for joint, item in zip(joints, items, strict=True) for part in (joint, *item) if part != ""
    )


def facts_of(proofs: Iterable[Proof]) -> Sentence:
    """The premises worth naming: all but the signs of single symbols."""
    statements = [p.statement for p in dict.fromkeys(proofs) if p.statement is not None]
    simple = [
        s
        for s in statements
        if isinstance(s, Compare) and {s.left, s.right} & {sp.S.Zero} and s.slack.is_Symbol
    ]
    named = [s for s in statements if s not in simple] or simple
    if len(named) > LISTED_FACTS:
        return (f"the {len(statements)} facts that this step rests on",)
    others: list[Sentence] = [("the signs of the symbols",)] * (len(named) < len(statements))
    return listed([*((statement,) for statement in named), *others])


def _size(signed: Signed) -> int:
    if signed.origin in ("sum", "product", "quotient"):
        return sum(map(_size, signed.parts))
    return len(signed.polynomial) if not signed.polynomial.is_constant() else 0


def _factors(ring: Ring, polynomial: Polynomial) -> list[tuple[sp.Expr, int]]:
    number, factors = ring.factors(polynomial, ring.one)
    return [(number, 1), *((ring.formula(factor), power) for factor, power in factors)]


def _layout(signed: Signed) -> list[tuple[sp.Expr, int]]:
    """The polynomial as a product, with each sum in it left as the proof built it."""
    ring, parts = signed.algebra.ring, signed.parts
    if signed.origin == "product":
        return [factor for part in parts for factor in _layout(part)]
    if signed.origin == "quotient":
        return _layout(parts[0]) + [(factor, -power) for factor, power in _layout(parts[1])]
    if signed.origin == "multiple" and not signed.polynomial.is_zero():
        return _factors(ring, signed.polynomial / parts[0].polynomial) + _layout(parts[0])
    if signed.origin == "sum" and not (len(signed.polynomial) == 1 and signed.relation == ">"):
        terms = [_layout(part) for part in parts if not part.polynomial.is_zero()]
        return terms[0] if len(terms) == 1 else [(sp.Add(*map(_product, terms), evaluate=False), 1)]
    if (
        signed.origin == "given"
        and len(signed.polynomial) > 1
        and isinstance(fact := signed.proofs[0].condition, Compare)
    ):
        upright = fact.mirrored() if fact.relation in ("<", "<=") else fact
        negated = sp.Mul(-1, upright.right, evaluate=False) if upright.right.is_Add else -upright.right
        slack = (
            upright.left
            if upright.right == 0
            else negated
            if upright.left == 0
            else sp.Add(upright.left, negated, evaluate=False)
        )
        top, bottom = signed.algebra.slack(fact)
        return [(slack, 1), *_factors(ring, signed.polynomial / top * bottom)]
    if signed.origin in ("square", "evident") and not signed.polynomial.is_zero():
        return _factors(ring, signed.polynomial)
    return [(ring.formula(signed.polynomial), 1)]


def _product(factors: Iterable[tuple[sp.Expr, int]]) -> sp.Expr:
    plain, sums = sp.S.One, dict[sp.Expr, int]()
    for factor, power in factors:
        if factor.is_Add:
            sums[factor] = sums.get(factor, 0) + power
        else:
            plain *= factor**power
    kept = [
        factor if power == 1 else sp.Pow(factor, power, evaluate=False)
        for factor, power in sums.items()
        if power
    ]
    return sp.Mul(*(part for part in sp.Mul.make_args(plain) if part != 1), *kept, evaluate=False)


def _rewritten(goal: Compare, dividend: Signed, divisor: Signed | None) -> sp.Expr:
    """The slack, as the quotient that the proof found."""
    ring, bottom = dividend.algebra.ring, dividend.algebra.slack(goal).bottom
    if divisor is None or goal.relation == "!=":
        beneath = _factors(ring, bottom)
    else:
        beneath = _factors(ring, bottom**2) if divisor.relation == "!=" else _layout(divisor)
    return _product([*_layout(dividend), *((factor, -power) for factor, power in beneath)])


def _agreement(context: Context, goal: Compare) -> Sentence:
    """The normal form puts in what equations among the assumptions say of single symbols and of exponents."""
    names = names_in(goal)
    exponents = {
        name for side in sides(goal) for power in side.atoms(sp.Pow) for name in symbols_of(power.exp)
    }
    equations = [c for c in assumptions(context) if isinstance(c, Compare) and c.relation == "="]
    used = [(c,) for c in equations if c.left in names & pinned(context).keys() or names_in(c) & exponents]
    given = (
        (", given ", *listed(used))
        if 0 < len(used) <= LISTED_FACTS
        else (", given the assumed equations",) * bool(used)
    )
    return ("Multiplied out over a common denominator, the two sides agree term by term", *given, ".")


def by_z3(facts: Sentence) -> Sentence:
    return ("z3 finds no real numbers that break this", *((" and meet ", *facts) if facts else ()), ".")


def explain(goal: Compare, dividend: Signed, divisor: Signed | None) -> Sentence:
    if dividend.polynomial.is_zero():
        return _agreement(dividend.algebra.context, goal)
    signs = [*dividend.walk(), *(divisor.walk() if divisor else ())]
    facts = facts_of(proof for sign in signs for proof in sign.proofs)
    if dividend.origin == "solver":
        return by_z3(facts)
    basis: Sentence = (", by ", *facts) if facts else ()
    verdict = {"=": "0", "!=": "not 0", "<": "positive", ">": "positive"}.get(goal.relation, "not negative")
    upright = goal if goal.relation not in ("<", "<=") else goal.mirrored()
    larger, smaller = ("left", "right") if upright is goal else ("right", "left")
    subject = f"The {larger} side" + ("" if upright.right == 0 else f" minus the {smaller}")
    if _size(dividend) > READABLE_TERMS:
        terms = "multiples of 0" if goal.relation == "=" else "terms whose factors have known signs"
        return (f"{subject}, multiplied out, is a sum of {terms}, so it is {verdict}", *basis, ".")
    shown, ring = _rewritten(goal, dividend, divisor), dividend.algebra.ring
    same = upright.right == 0 and shown == upright.left
    opening: Sentence = (f"{subject} is ",) if same else (f"{subject} equals ", shown, ", which is ")
    for sign in signs:
        if sign.origin == "squaring":
            basis += (
                "; the term ",
                ring.factored(sign.parts[0].polynomial),
                " outweighs the rest, as their squares show",
            )
        elif sign.origin == "solver":
            basis += ("; z3 derives ", Compare(ring.formula(sign.polynomial), sign.relation, sp.S.Zero))
    return (*opening, verdict, *basis, ".")
