"""Words for an algebraic step: the slack of the goal, written so that its sign can be seen."""

from collections.abc import Iterable, Sequence

import sympy as sp

from symbolic.conditions import Compare
from symbolic.evidence import Sentence
from symbolic.proof import Proof
from symbolic.prover.algebra.ring import Polynomial, Ring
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


def explain(goal: Compare, dividend: Signed, divisor: Signed | None, brief: bool) -> Sentence:
    ring = dividend.algebra.ring
    if dividend.polynomial.is_zero():
        return ("Multiplied out over a common denominator, the two sides agree term by term.",)
    signs = [*dividend.walk(), *(divisor.walk() if divisor else ())]
    facts = facts_of(proof for sign in signs for proof in sign.proofs)
    basis: Sentence = (", by ", *facts) if facts else ()
    verdict = {"=": "0", "!=": "not 0", "<": "positive", ">": "positive"}.get(goal.relation, "not negative")
    larger, smaller = (goal.right, goal.left) if goal.relation in ("<", "<=") else (goal.left, goal.right)
    names = ("right", "left") if goal.relation in ("<", "<=") else ("left", "right")
    subject = f"The {names[0]} side" + ("" if smaller == 0 else f" minus the {names[1]}")
    solved = [sign for sign in signs if sign.origin == "solver"]
    if brief or _size(dividend) > READABLE_TERMS or dividend.origin == "solver":
        if dividend.origin == "solver":
            return (
                "z3 finds no real numbers that break this",
                *((" and meet ", *facts) if facts else ()),
                ".",
            )
        shape = (
            "multiples of formulas that are 0"
            if goal.relation == "="
            else "terms whose factors have known signs"
        )
        return (f"{subject}, multiplied out, is a sum of {shape}, so it is {verdict}", *basis, ".")
    bottom = dividend.algebra.slack(goal).bottom
    if divisor is None or goal.relation == "!=":
        beneath = _factors(ring, bottom)
    else:
        beneath = _factors(ring, bottom**2) if divisor.relation == "!=" else _layout(divisor)
    shown = _product([*_layout(dividend), *((factor, -power) for factor, power in beneath)])
    opening: Sentence = (
        (f"{subject} is ",)
        if smaller == 0 and shown == larger
        else (f"{subject} equals ", shown, ", which is ")
    )
    squared = ("; compare the squares of the two terms",) * any(sign.origin == "squaring" for sign in signs)
    basis += squared
    pieces = listed([(Compare(ring.formula(s.polynomial), s.relation, sp.S.Zero),) for s in solved[:3]])
    return (*opening, verdict, *basis, *(("; z3 derives ", *pieces, " from these") if solved else ()), ".")
