"""Other ways to write the same terms, in which more of them cancel."""

import sympy as sp

from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.expansion import Expander, Shape, Sum, collected, joined, product, single
from symbolic.prover.dominance.factors import factored, in_order

MOST_TERMS = 400


def merged_logarithms(terms: Sum) -> Sum:
    """k*log(u) + m*log(v) becomes log(u^k*v^m), if k/m is constant and the two have the same cofactor."""
    groups: dict[tuple[Shape, sp.Expr], list[tuple[sp.Expr, sp.Expr]]] = {}
    others = []
    for shape, coefficient in terms.items():
        logarithms = [(atom, power) for atom, power in shape if isinstance(atom, sp.log)]
        if len(logarithms) == 1 and logarithms[0][1] == 1:
            moving = sp.Mul(*(part for part in sp.Mul.make_args(coefficient) if varies(part)))
            key = (shape - {logarithms[0]}, moving)
            groups.setdefault(key, []).append((logarithms[0][0], factored(coefficient / moving)))
        else:
            others.append((shape, coefficient))
    for (cofactor, moving), members in groups.items():
        unit = members[0][1]
        if len(members) == 1 or any(varies(weight) for _, weight in members):
            others += [(joined(cofactor, single(atom)), moving * weight) for atom, weight in members]
            continue
        if not all(factored(weight / unit).is_Rational for _, weight in members):
            unit = sp.S.One
        argument = sp.Mul(*(atom.args[0] ** factored(weight / unit) for atom, weight in members))
        others.append((joined(cofactor, single(sp.log(argument, evaluate=False))), moving * unit))
    return collected(others)


def over_common_denominators(expander: Expander, terms: Sum) -> Sum:
    """Powers of a sum that differ by integers are all brought to the lowest of them."""
    for base in in_order({atom for shape in terms for atom, _ in shape if atom.is_Add}):
        powers = {shape: dict(shape).get(base, sp.S.Zero) for shape in terms}
        expanded = expander.expand(base)
        pairs = []
        for shape, coefficient in terms.items():
            steps = [powers[shape] - other for other in set(powers.values())]
            excess = max(int(step) for step in steps if step.is_Integer)
            part = {joined(shape, single(base, sp.Integer(-excess))): coefficient}
            for _ in range(excess):
                part = product(part, expanded)
            pairs += part.items()
        if len(pairs) > 10 * MOST_TERMS:
            break
        if len(rewritten := expander.tidied(collected(pairs))) <= MOST_TERMS:
            terms = rewritten
    return terms
