"""Instances of the lemmas on powers, exponentials and logarithms that suit a goal."""

from collections.abc import Iterator
from itertools import combinations, islice, permutations

import sympy as sp

from symbolic.conditions import Compare, sides
from symbolic.context import Context, Effort
from symbolic.proof import Proof
from symbolic.prover.algebra.atoms import Atom
from symbolic.prover.algebra.lemmas import LEMMAS
from symbolic.prover.algebra.normal_form import normal
from symbolic.prover.algebra.ring import collected, quotient
from symbolic.prover.algebra.scope import assumptions, height, per_context, symbols_of
from symbolic.prover.sampling import plausible
from symbolic.prover.search.facts import SIGNS, quote
from symbolic.prover.search.geometry import correlations, waves
from symbolic.prover.search.shape import Request, Shape, shape_of

Exponents = dict[sp.Expr, sp.Expr]  # base -> exponent, for a product of powers

RANKS = {"exp_monotone": 0, "log_monotone": 0, "power_above_one": 0, "power_sign": 2, "exp_cubic": 3}
MOST_INSTANCES = {SIGNS: 12, Effort.QUICK: 24, Effort.FULL: 60}


@per_context
def lemma_instances(context: Context, goal: Compare, depth: int) -> list[Proof]:
    """At depth SIGNS, only the likeliest of them."""
    shape, thorough = shape_of(context, goal), depth >= Effort.FULL
    requests = [*waves(shape, thorough), *correlations(shape), *_along_assumptions(shape)]
    for branch in _branches(shape) if goal.relation != "=" else ():
        ratios = _ratios(branch)
        requests += [*_logarithms(branch, ratios, thorough), *_powers(branch, ratios, depth)]
    likely = (
        request
        for request in sorted(dict.fromkeys(requests), key=lambda request: RANKS.get(str(request[0]), 1))
        if all(
            plausible(context, need) for need in LEMMAS[str(request[0])].instance(context, *request[1:]).needs
        )
    )
    chosen = islice(likely, MOST_INSTANCES[depth])
    return [proof for request in chosen for proof in quote(context, SIGNS, str(request[0]), *request[1:])]


def _branches(shape: Shape) -> Iterator[Shape]:
    """The goal, and the goal with each branch in place of a max or min of powers."""
    yield shape
    for node in shape.typed(sp.Max, sp.Min)[:2]:
        for branch in node.args:
            if any(map(_is_transcendental, symbols_of(normal(shape.context, branch)))):
                left, right = (side.xreplace({node: branch}) for side in sides(shape.goal))
                yield Shape(shape.context, Compare(left, shape.goal.relation, right))


def _exponents(atoms: list[tuple[Atom, int]]) -> Exponents:
    found: Exponents = {}
    for variable, power in atoms:
        base, unit = variable.parts
        found[base] = found.get(base, sp.S.Zero) + power * unit / variable.order
    return {base: exponent for base, exponent in found.items() if exponent != 0}


def _is_transcendental(variable: sp.Symbol) -> bool:
    return (
        isinstance(variable, Atom)
        and variable.family == "power"
        and (variable.parts[0] is sp.E or variable.parts[1] != 1)
    )


def _ratios(shape: Shape) -> list[Exponents]:
    """Quotients to bound from below: the powers in a positive term over those in a negative one."""
    ring = shape.ring
    indices = [i for i, variable in enumerate(ring.variables) if _is_transcendental(variable)]
    products = [
        (
            [(ring.variables[i], int(monomial.degrees()[i])) for i in indices if monomial.degrees()[i]],
            shape.guide.signs(weight),
        )
        for monomial, weight in collected(shape.top, indices)[:8]
    ]
    products += [
        ([(variable, 1)], (True, True)) for variable in shape.assumed if _is_transcendental(variable)
    ]
    found: list[Exponents] = []
    for (upper, signs), (lower, others) in permutations(products[:8], 2):
        if (signs[0] and others[1]) or (signs == others and len(products) <= 3):
            both = [*upper, *((variable, -power) for variable, power in lower)]
            units = dict.fromkeys(variable.parts[1] for variable, _ in both if variable.parts[0] is not sp.E)
            groups = [both, *([pair for pair in both if pair[0].parts[1] == unit] for unit in units)]
            found += [ratio for ratio in map(_exponents, groups) if ratio and ratio not in found]
    return sorted(found, key=len)


def _product(ratio: Exponents) -> sp.Expr:
    return sp.Mul(*(base**exponent for base, exponent in ratio.items()))


def _as_one_power(ratio: Exponents) -> tuple[sp.Expr, sp.Expr] | None:
    """(r, k) with the ratio equal to r^k, and r a product of integer powers."""
    first = next(iter(ratio.values()))
    shares = [sp.cancel(exponent / first) for exponent in ratio.values()]
    if sp.E in ratio or not all(share.is_Rational for share in shares):
        return None
    scale = sp.ilcm(1, *(share.q for share in shares)) * (-1 if first.could_extract_minus_sign() else 1)
    return sp.Mul(
        *(base ** (share * scale) for base, share in zip(ratio, shares, strict=True))
    ), first / scale


def _along_assumptions(shape: Shape) -> Iterator[Request]:
    """An assumed u >= v carries over to powers and logarithms of u or v."""
    atoms = [shape.ring.variables[i] for i in shape.ring.atoms(shape.top, "power", "log")]
    for part in assumptions(shape.context):
        if not isinstance(part, Compare) or part.relation == "!=" or {part.left, part.right} & {0, 1}:
            continue
        ratio = part.right / part.left if part.relation in ("<", "<=") else part.left / part.right
        for atom in (
            atom for atom in atoms if atom.parts[0] in (part.left, part.right) and symbols_of(atom.parts[0])
        ):
            if atom.family == "log":
                yield from (("log_monotone", ratio), ("log_tangent", ratio), ("log_lower", ratio))
            elif _is_transcendental(atom):
                yield from (("power_above_one", ratio, side * atom.parts[1] / atom.order) for side in (1, -1))


def _powers(shape: Shape, ratios: list[Exponents], depth: int) -> Iterator[Request]:
    thorough = depth >= Effort.FULL
    for ratio in ratios:
        if (single := _as_one_power(ratio)) is None:
            logarithm = sp.Add(*(exponent * sp.log(base) for base, exponent in ratio.items()))
            names = [
                "exp_monotone",
                "exp_tangent",
                *["exp_strict"] * shape.goal.strict,
                *["exp_cubic"] * thorough,
            ]
            yield from ((name, logarithm) for name in names if not logarithm.is_number)
            continue
        r, k = single
        yield from (("power_above_one", r, k + shift) for shift in (0, -1, 1))
        yield from (("power_sign", r, k - shift) for shift in (0, 1)[:depth])
        tangents = [
            (1, k),
            (1, k + 1),
            (1, k - 1),
            (2, k / 2),
            *[(-2, -k / 2), (1, k + 2), (1, k - 2)] * thorough,
        ]
        for power, exponent in tangents[: None if depth else 1]:
            yield from (("bernoulli_convex", r**power, exponent), ("bernoulli_concave", r**-power, exponent))
    yield from _means(shape) if ratios else ()


def _means(shape: Shape) -> Iterator[Request]:
    """Young's inequality, for three terms of which one is a weighted geometric mean of the others."""
    ring = shape.ring
    powers = [i for i, v in enumerate(ring.variables) if _is_transcendental(v) and v.parts[0] is not sp.E]
    bases = {ring.variables[i].parts[0] for i in powers}
    plain = [i for i, variable in enumerate(ring.variables) if variable in bases]
    terms = []
    for monomial, _ in collected(shape.top, powers + plain):
        degrees = monomial.degrees()
        term = _exponents([(ring.variables[i], int(degrees[i])) for i in powers])
        terms.append(
            term
            | {ring.meaning(i): term.get(ring.meaning(i), 0) + sp.Integer(int(degrees[i])) for i in plain}
        )
    for middle in terms if len(terms) <= 5 else ():
        for first, last in combinations([term for term in terms if term is not middle], 2):
            whole, part = (
                {b: end.get(b, sp.S.Zero) - last.get(b, 0) for b in sorted(bases, key=str)}
                for end in (first, middle)
            )
            shares = {
                sp.cancel(part[b] / whole[b]) if whole[b] != 0 else sp.nan
                for b in bases
                if (whole[b], part[b]) != (0, 0)
            }
            if len(shares) == 1 and (share := shares.pop()) is not sp.nan and not shape.has_state(share):
                yield "bernoulli_concave", _product(whole), share


def power_bases(context: Context, goal: Compare) -> list[sp.Expr]:
    """The quotients r for which r^k compares two terms of the goal."""
    singles = (
        _as_one_power(ratio) for shape in _branches(shape_of(context, goal)) for ratio in _ratios(shape)
    )
    bases = {frozenset((single[0], 1 / single[0])): single[0] for single in singles if single}
    return sorted(bases.values(), key=lambda r: -len(symbols_of(r)))


def _logarithms(shape: Shape, ratios: list[Exponents], thorough: bool) -> Iterator[Request]:
    arguments = [u for u in dict.fromkeys(_log_arguments(shape, ratios, thorough)) if not u.is_number]
    for u in arguments:
        yield from (("log_tangent", u), ("log_lower", u), ("log_monotone", u), ("log_monotone", 1 / u))
        if shape.goal.strict:
            yield from (("log_strict", u), ("log_strict", 1 / u))


def _log_arguments(shape: Shape, ratios: list[Exponents], thorough: bool) -> Iterator[sp.Expr]:
    """Arguments u at which log(u) <= u - 1 may help: above all, the goal's logarithms merged into one."""
    ring, top = shape.ring, shape.top
    slopes = {ring.variables[i].parts[0]: top.derivative(i) for i in ring.atoms(top, "log")}
    known = [variable.parts[0] for variable in shape.assumed if variable.family == "log"]
    if not slopes and not known:
        return
    merged = []
    for slope in slopes.values():
        shares = {u: quotient(other, slope) for u, other in slopes.items()}
        weights = {
            u: ring.factored(*share) for u, share in shares.items() if len(share.top) + len(share.bottom) <= 6
        }
        merged.append(sp.Mul(*(u**w for u, w in weights.items() if w.is_Rational and abs(w.p) + w.q < 12)))
        if ratios:
            merged.append(
                sp.Mul(*(u**w for u, w in weights.items() if not (shape.has_state(w) or height(w))))
            )
    yield from merged
    yield from (node.args[0] for node in shape.typed(sp.log))
    for ratio in ratios[:3]:
        factor = _product(ratio)
        yield from (u * factor**side for u in merged[:2] for side in (1, -1)) if sp.E in ratio else [factor]
    bases = list(dict.fromkeys([*slopes, *known]))[:5]
    yield from (a / b for a, b in combinations(bases, 2))
    yield from (a * b for a, b in combinations(bases, 2) if thorough)
    rest = top.subs(dict.fromkeys(ring.atoms(top, "log"), 0))
    for u, slope in slopes.items() if thorough and len(rest) <= 8 else ():  # c*log(u) against one term
        for monomial, coefficient in rest.terms():
            term = ring.factored(ring.flint.term(abs(coefficient), monomial), slope)
            if symbols_of(term) & symbols_of(u):
                yield from (term, -term)
