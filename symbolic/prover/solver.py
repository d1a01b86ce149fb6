"""z3, for real polynomial arithmetic. Only its answer "unsat" is ever evidence."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, TypeAlias

import sympy as sp
import z3

from symbolic.conditions import AllOf, Compare, Condition, comparisons
from symbolic.context import Effort
from symbolic.prover.algebra.atoms import atom
from symbolic.prover.algebra.ring import Fraction, Polynomial, Ring, variables_of
from symbolic.prover.algebra.scope import is_rational_node

Status: TypeAlias = Literal["unsat", "sat", "unknown"]

WORK = {Effort.QUICK: 60_000, Effort.FULL: 600_000}  # in units of z3's rlimit
BACKSTOP_MILLISECONDS = 20_000  # for the few loops of z3 that do not count their work
LARGEST_DEGREES = (130, 130, 24)  # in no variable, in one, and in more


@dataclass(frozen=True)
class Answer:
    status: Status
    model: Mapping[sp.Expr, sp.Rational] = field(default_factory=dict)  # irrational values are rounded


def _number(value: object) -> str:
    numerator, _, denominator = str(value).lstrip("-").partition("/")
    size = f"(/ {numerator}.0 {denominator}.0)" if denominator else f"{numerator}.0"
    return f"(- {size})" if str(value).startswith("-") else size


def sign_text(polynomial: Polynomial, relation: str) -> str:
    """`polynomial relation 0` in SMT-LIB. Variables are named by their index, never by the user."""
    terms = (
        f"(* {_number(c)} 1.0{''.join(f' v{i}' * int(k) for i, k in enumerate(monomial) if k)})"
        for monomial, c in polynomial.terms()
    )
    return f"({'distinct' if relation == '!=' else relation} (+ 0.0 0.0 {' '.join(terms)}) 0.0)"


def condition_text(condition: Condition, slacks: Mapping[Compare, Fraction]) -> str:
    """A consequence of the condition: a comparison counts as true wherever its divisor is 0."""
    if not isinstance(condition, Compare):
        opening = "and true" if isinstance(condition, AllOf) else "or false"
        return f"({opening} {' '.join(condition_text(part, slacks) for part in condition.parts)})"
    top, bottom = slacks[condition]
    relation = {"<": ">", "<=": ">="}.get(condition.relation, condition.relation)
    if bottom.is_one():
        return sign_text(top, relation)
    above = f"(and {sign_text(bottom, '>')} {sign_text(top, relation)})"
    beneath = f"(and {sign_text(-bottom, '>')} {sign_text(-top, relation)})"
    return f"(or {sign_text(bottom, '=')} {above} {beneath})"


def is_tractable(polynomials: Iterable[Polynomial]) -> bool:
    return all(
        len(p) <= 2000 and p.total_degree() <= LARGEST_DEGREES[min(len(variables_of(p)), 2)]
        for p in polynomials
    )


@lru_cache(maxsize=4096)
def _run(script: str, work: int) -> tuple[Status, dict[int, sp.Rational]]:
    """Each query gets a z3 context of its own, so no earlier query can change its cost or its answer."""
    solver = z3.Tactic("qfnra-nlsat", z3.Context()).solver()
    solver.set(rlimit=work, timeout=BACKSTOP_MILLISECONDS)
    solver.from_string(script)
    outcome = solver.check()
    if outcome != z3.sat:
        return "unsat" if outcome == z3.unsat else "unknown", {}
    model, values = solver.model(), {}
    for name in model.decls():
        value = model[name].approx(40) if z3.is_algebraic_value(model[name]) else model[name]
        if z3.is_rational_value(value):
            values[int(name.name()[1:])] = sp.Rational(value.numerator_as_long(), value.denominator_as_long())
    return "sat", values


def solve(ring: Ring, assertions: Sequence[str], work: int) -> Answer:
    declarations = "".join(f"(declare-const v{i} Real)" for i in range(len(ring.variables)))
    script = declarations + "".join(f"(assert {text})" for text in assertions)
    digits = max(map(len, re.findall(r"\d+", script)), default=0)
    status, values = _run(
        script, work // (1 + min(digits // 4, 6) ** 2)
    )  # rlimit ignores the length of numbers
    return Answer(status, {ring.meaning(i): value for i, value in values.items()})


def _abstracted(formula: sp.Expr) -> sp.Expr:
    if not is_rational_node(formula):
        return atom("opaque", formula)
    return formula.func(*map(_abstracted, formula.args), evaluate=False) if formula.args else formula


def check(conditions: Iterable[Condition], effort: Effort = Effort.QUICK) -> Answer:
    """Whether the conditions can all hold, when every part that is not rational is a free variable."""
    everything = AllOf(tuple(conditions))
    forms = {part: _abstracted(part.slack) for part in comparisons(everything)}
    ring = Ring(forms.values())
    slacks = {part: ring.fraction(form) for part, form in forms.items()}
    if not is_tractable(side for slack in slacks.values() for side in slack):
        return Answer("unknown")
    return solve(ring, [condition_text(everything, slacks)], WORK[effort])
