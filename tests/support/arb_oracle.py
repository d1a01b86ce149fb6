"""An independent judge of verdicts: it reads a claim with Python's parser and evaluates it in Arb.

It shares no code with the provers. A coefficient function takes finitely many values, by time and mark.
"""

import ast
import operator
import re
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import pairwise, product

import flint
from flint import arb, fmpq

BITS = 400
ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
SIGNS_THAT_SATISFY = {
    ast.Lt: {-1},
    ast.LtE: {-1, 0},
    ast.Eq: {0},
    ast.NotEq: {-1, 1},
    ast.GtE: {0, 1},
    ast.Gt: {1},
}
VALUES = [
    fmpq(*pair) for pair in ((1, 1), (0, 1), (2, 1), (1, 2), (3, 1), (1, 4), (3, 4), (5, 4), (1, 64), (16, 1))
]


class Undefined(ArithmeticError):
    pass


@cache
def parse(text):
    exact = re.sub(r"\d+\.\d+(e-?\d+)?|\d+e-?\d+", lambda found: f"decimal('{found[0]}')", text)
    return ast.parse(re.sub(r"(?<![<>!])=", "==", exact).replace("^", "**"), mode="eval").body


def _power(base, exponent):
    if exponent.is_exact() and exponent.is_integer() and abs(exponent) < 100:
        whole = reduce(operator.mul, [base] * abs(int(exponent.unique_fmpz())), arb(1))
        return whole if exponent >= 0 else _quotient(arb(1), whole)
    if base < 0 or (base == 0 and exponent < 0):
        raise Undefined
    return base if base == 0 and exponent > 0 else base**exponent


def _quotient(top, bottom):
    if bottom == 0:
        raise Undefined
    return top / bottom


def _call(name, values):
    if name == "log" and values[0] <= 0:
        raise Undefined
    if name == "sqrt":
        return _power(values[0], arb(0.5))
    if name in ("min", "max"):
        return reduce(getattr(arb, name), values)
    return abs(values[0]) if name == "abs" else getattr(values[0], name)()


@dataclass
class World:
    """`values` maps a name to a ball, or to a function of the indices of a time and a mark."""

    values: dict
    times: int = 1
    marks: int = 1
    mass: arb = field(default_factory=lambda: arb(1))
    blur: float = (
        0  # how far int[], sup[] and inf[] may be off, when finitely many values stand for a continuum
    )

    def value(self, node, time=0, mark=0):
        def inner(part):
            return self.value(part, time, mark)

        match node:
            case ast.Constant(number):
                return arb(number)
            case ast.Name(name):
                known = arb.pi() if name == "pi" else self.values[name]
                return known(time, mark) if callable(known) else known
            case ast.UnaryOp(_, operand):
                return -inner(operand)
            case ast.BinOp(left, sign, right):
                special = {ast.Pow: _power, ast.Div: _quotient}
                return special.get(type(sign), ARITHMETIC.get(type(sign)))(inner(left), inner(right))
            case ast.Call(ast.Name("decimal"), [ast.Constant(digits)]):
                return arb(digits)
            case ast.Call(ast.Name(name), arguments):
                return _call(name, list(map(inner, arguments)))
            case ast.Subscript(ast.Name("int"), ast.Tuple([integrand, _])):
                total = (
                    self.mass * sum(self.value(integrand, time, k) for k in range(self.marks)) / self.marks
                )
                return total + arb(0, self.blur) * (abs(total) + self.mass)
            case ast.Subscript(ast.Name(name), operand):
                found = [self.value(operand, *place) for place in self.places()]
                bound = reduce(arb.max if name == "sup" else arb.min, found)
                return bound + arb(0, self.blur) * (abs(bound) + 1)
        raise ValueError(ast.dump(node))

    def places(self):
        return product(range(self.times), range(self.marks))

    def truth(self, node, time=0, mark=0):
        """True, False, or None where the balls cannot tell."""
        if isinstance(node, ast.BoolOp):
            answers, decisive = (
                [self.truth(part, time, mark) for part in node.values],
                isinstance(node.op, ast.Or),
            )
        else:
            ends = [self.value(side, time, mark) for side in (node.left, *node.comparators)]
            answers, decisive = (
                [_compare(a - b, op) for (a, b), op in zip(pairwise(ends), node.ops, strict=True)],
                False,
            )
        return decisive if decisive in answers else None if None in answers else not decisive

    def meets(self, conditions):
        """For every time and mark."""
        try:
            answers = {self.truth(parse(text), *place) for text in conditions for place in self.places()}
        except Undefined:
            return False
        return False if False in answers else None if None in answers else True


def _compare(gap, relation):
    possible = {-1} if gap < 0 else {1} if gap > 0 else {0} if gap == 0 else {-1, 0, 1}
    allowed = SIGNS_THAT_SATISFY[type(relation)]
    return True if possible <= allowed else False if possible.isdisjoint(allowed) else None


def names_in(*texts):
    nodes = [node for text in texts for node in ast.walk(parse(text))]
    called = {n.func.id for n in nodes if isinstance(n, ast.Call)} | {"int", "sup", "inf", "N1", "pi", "K"}
    return sorted({node.id for node in nodes if isinstance(node, ast.Name)} - called)


def worlds(rng, names, conditions, count):
    """Admissible worlds of simple dyadic numbers, at which equalities and boundaries are met exactly."""

    def number(name):
        signed = name not in ("x", "y", "t", "p", "q") or (name != "t" and rng.random() < 0.3)
        return arb(rng.choice(VALUES[: rng.choice((3, 10))])) * (-1 if signed and rng.random() < 0.3 else 1)

    for attempt in range(count):
        values = {name: arb(1) if attempt == 0 else number(name) for name in names}
        for name in {"f", "g", "gamma"}.intersection(names):
            table = [[number(name), number(name)] for _ in range(2)]
            values[name] = lambda t, z, table=table, marked=name == "gamma": table[t][z * marked]
        moving = any(map(callable, values.values()))
        world = World(values, 1 + moving, 1 + moving, arb(rng.choice((1, 2, 0.5))))
        if world.meets(conditions):
            yield world


def world_of(witness, **fixed):
    """The world of a witness, as it is reported. The present time and mark come first."""
    empty = World(fixed)
    law = re.fullmatch(r"rate (.*), mark (?:uniform\((.*), (.*)\)|(.*))", witness.get("N1", "rate 1, mark 0"))
    rate, low, high = (empty.value(parse(text)) for text in (law[1], law[2] or law[4], law[3] or law[4]))
    now, here = (
        empty.value(parse(witness[name])) if name in witness else low * (name == "z") for name in "tz"
    )
    values, moving = {"t": now}, False
    for name, text in witness.items():
        if name != "N1" and {"t", "z"} & set(names_in(text)):
            moving = True
            values[name] = lambda t, z, text=text: World(
                {"t": now + arb.pi() * t / 4, "z": here + (low + high - 2 * here) * z / 40}
            ).value(parse(text))
        elif name != "N1":
            values[name] = empty.value(parse(text))
    return World(values, 5 if moving else 1, 41 if moving else 1, rate, 0.1 * moving)


def fault_in_proof(rng, statement, conditions):
    with flint.ctx.workprec(BITS):
        for world in worlds(rng, names_in(statement, *conditions), conditions, 60):
            try:
                if world.truth(parse(statement)) is False:
                    return f"false at {world.values}"
            except Undefined:
                return f"undefined at {world.values}"
    return None


def fault_in_witness(statement, conditions, witness):
    with flint.ctx.workprec(4 * BITS):
        world = world_of(witness)
        if world.meets(conditions) is False:
            return "the witness breaks a condition"
        try:
            truth = world.truth(parse(statement))
        except Undefined:
            return "the statement is undefined at the witness"
        borderline = world.blur or re.search(
            r"[<>](?!=)|!=", statement
        )  # equal sides are not told apart by balls
        return (
            None if truth is False or (truth is None and borderline) else "the statement is not false there"
        )


SCALES = [arb(10) ** 30, arb(10) ** 300, arb(10) ** 3000]


def _grows(heights):
    return heights[0] > 0 and all(later > 2 * earlier for earlier, later in pairwise(heights))


def fault_in_bound(rng, formula, conditions):
    """A curve x = s^u, y = s^v along which a formula that was proved bounded keeps growing."""
    names = names_in(formula, *conditions)
    with flint.ctx.workprec(BITS):
        for world in list(worlds(rng, names, conditions, 40))[:4]:
            for u, v in product((-1, 0, 1, 2), repeat=2):
                points = [World({**world.values, "x": s**u, "y": s**v}) for s in SCALES]
                if _grows([point.value(parse(formula)) for point in points]):
                    return f"it grows along x = s^{u}, y = s^{v} at {world.values}"
    return None


def fault_in_curve(formula, conditions, witness, parameter):
    with flint.ctx.workprec(30 * BITS):
        points = [world_of(witness, **{parameter: s}) for s in SCALES]
        if any(point.meets(conditions) is False for point in points):
            return "the curve breaks a condition"
        heights = [point.value(parse(formula)) for point in points]
        return "the formula does not grow" if heights[2] <= heights[1] + 1 or heights[2] < 0 else None
