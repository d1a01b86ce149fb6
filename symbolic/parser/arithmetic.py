"""Real arithmetic for the parser: what each operation needs, and guards against SymPy's eagerness."""

import math
from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from symbolic import limits
from symbolic.conditions import AnyOf, Compare, Condition, compare
from symbolic.parser.errors import FormulaError
from symbolic.symbols import symbol

# Stands where SymPy would put zoo, nan or a complex number. It always comes with a false requirement.
UNDEFINED = symbol("(undefined)")
NEVER = compare(0, "!=", 0)

_BITS = math.ceil(limits.DIGITS * math.log2(10)) + 1


def is_real_formula(value: sp.Expr) -> bool:
    if value.has(sp.I, sp.zoo, sp.nan, sp.oo, -sp.oo):
        return False
    return not any(p.base.is_Number and p.base < 0 and not p.exp.is_Integer for p in value.atoms(sp.Pow))


def power_needs(base: sp.Expr, exponent: sp.Expr) -> list[Compare]:
    """When base^exponent is a real number. Only whole powers of a negative base are."""
    if exponent.is_Integer:
        return [compare(base, "!=", 0)] if exponent < 0 else []
    return [compare(base, ">=" if exponent.is_Rational and exponent > 0 else ">", 0)]


def evident(condition: Compare) -> bool | None:
    """The truth of a comparison of rational numbers."""
    if not (condition.left.is_Rational and condition.right.is_Rational):
        return None
    slack = condition.slack
    if condition.relation in ("=", "!="):
        return bool(slack == 0) == (condition.relation == "=")
    return bool(slack > 0 if condition.strict else slack >= 0)


def plain_truth(condition: Condition) -> bool | None:
    """The truth of a condition, as far as its comparisons of rational numbers settle it."""
    if isinstance(condition, Compare):
        return evident(condition)
    truths = [plain_truth(part) for part in condition.parts]
    settling = isinstance(condition, AnyOf)
    return settling if settling in truths else None if None in truths else not settling


def total(terms: Iterable[sp.Expr]) -> sp.Expr:
    terms = list(terms)
    _refuse_long_work({number.q for term in terms if (number := term.as_coeff_Mul()[0]).is_Rational})
    return within_limits(sp.Add(*terms))


def product(factors: Iterable[sp.Expr]) -> sp.Expr:
    factors = list(factors)
    numbers = (factor.as_coeff_Mul()[0] for factor in factors)
    _refuse_long_work(number.p * number.q for number in numbers if number.is_Rational)
    return within_limits(sp.Mul(*factors))


def _refuse_long_work(multiplied: Iterable[int]) -> None:
    if sum(number.bit_length() - 1 for number in multiplied) > 10 * _BITS:
        raise _large_number()


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return exponential(exponent)
    if exponent.is_number and _magnitude(exponent) > limits.EXPONENT:
        raise _large_exponent()
    if exponent.is_Rational:
        # SymPy raises every number among the factors to the numerator before it takes the root.
        numbers = [factor.as_base_exp()[0] for factor in sp.Mul.make_args(base)]
        if any(n.is_Rational and (_bits(n) - 1) * abs(exponent.p) > 4 * _BITS for n in numbers):
            raise _large_number()
    return within_limits(base**exponent)


def exponential(argument: sp.Expr) -> sp.Expr:
    for term in sp.Add.make_args(argument):
        if term.is_number and _magnitude(term) > limits.EXP_ARGUMENT:
            raise FormulaError(
                f"a number inside exp() may be at most {limits.EXP_ARGUMENT}", None, "Rescale."
            )
        coefficient, rest = term.as_coeff_Mul()
        if isinstance(rest, sp.log):  # SymPy turns exp(c*log(b)) into b^c
            power(rest.args[0], coefficient)
    return within_limits(sp.exp(argument))


def absolute(argument: sp.Expr) -> sp.Expr:
    """SymPy would split what it cannot see to be real into re() and im()."""
    return sp.Abs(argument, evaluate=bool(argument.is_extended_real))


def extreme(function: type[sp.Max] | type[sp.Min], arguments: Sequence[sp.Expr]) -> sp.Expr:
    """max or min, without SymPy's comparison of every pair."""
    flat = [inner for a in arguments for inner in (a.args if isinstance(a, function) else [a])]
    numbers = [a for a in flat if a.is_Rational]
    kept = [*dict.fromkeys(a for a in flat if not a.is_Rational)]
    if numbers:
        kept.append(max(numbers) if function is sp.Max else min(numbers))
    return kept[0] if len(kept) == 1 else function(*kept, evaluate=False)


def within_limits(value: sp.Expr) -> sp.Expr:
    """Checks the numbers that one operation can have enlarged."""
    for term in sp.Add.make_args(value):
        for factor in sp.Mul.make_args(term):
            if factor.is_Rational and _bits(factor) > _BITS:
                raise _large_number()
            if factor.is_Pow and factor.exp.is_Rational and abs(factor.exp) > limits.EXPONENT:
                raise _large_exponent()
    return value


def smoothness_needs(formula: sp.Expr, variables: Sequence[sp.Symbol]) -> Iterator[Compare]:
    """Conditions that keep a formula away from its corners in these variables."""
    for node in sp.preorder_traversal(formula):
        if isinstance(node, sp.Abs) and node.has(*variables):
            yield compare(node.args[0], "!=", 0)
        elif isinstance(node, sp.Pow) and not node.exp.is_Integer and node.has(*variables):
            yield compare(node.base, ">", 0)
        elif isinstance(node, sp.Max | sp.Min) and node.has(*variables):
            raise FormulaError("max and min have corners, and no derivative", None, "State each case apart.")


def _bits(number: sp.Rational) -> int:
    return int(max(abs(number.p), number.q).bit_length())


def _magnitude(number: sp.Expr) -> sp.Expr:
    size = abs(number if number.is_Rational else number.evalf(5))
    return size if size.is_Number and size is not sp.nan else sp.S.Zero


def _large_number() -> FormulaError:
    return FormulaError(
        f"this gives a number beyond the limit of {limits.DIGITS} digits", None, "Use a parameter."
    )


def _large_exponent() -> FormulaError:
    return FormulaError(
        f"the exponent is beyond the limit of {limits.EXPONENT}", None, "Use a symbolic exponent."
    )
