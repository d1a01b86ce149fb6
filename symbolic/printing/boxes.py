"""The layout tree. Order and parentheses are settled here; a renderer only chooses the glyphs."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, is_dataclass, replace
from typing import Any, TypeAlias


@dataclass(frozen=True)
class Name:
    """An identifier as the file spells it, such as sigma_12."""

    text: str
    literal: bool = False  # set as typed, without a subscript or a Greek letter


@dataclass(frozen=True)
class Number:
    text: str


@dataclass(frozen=True)
class Word:
    """Upright text, such as `global`."""

    text: str


@dataclass(frozen=True)
class Sum:
    terms: tuple[tuple[bool, "Box"], ...]  # (whether it is subtracted, the term)


@dataclass(frozen=True)
class Product:
    factors: tuple["Box", ...]


@dataclass(frozen=True)
class Fraction:
    numerator: "Box"
    denominator: "Box"


@dataclass(frozen=True)
class Power:
    base: "Box"
    exponent: "Box"


@dataclass(frozen=True)
class Group:
    """Parentheses."""

    inner: "Box"


@dataclass(frozen=True)
class Call:
    """A function, such as log(x)."""

    name: str
    arguments: tuple["Box", ...]


@dataclass(frozen=True)
class Bracket:
    """An operator of the file format, such as L[V] or int[f, N1]."""

    name: str
    arguments: tuple["Box", ...]


@dataclass(frozen=True)
class Chain:
    """Boxes with a relation or a connective between each pair: a <= b < c, or p and q."""

    parts: tuple["Box", ...]
    links: tuple[str, ...]


@dataclass(frozen=True)
class Series:
    """Boxes with commas between them. Whole formulas stand further `apart` than names do."""

    parts: tuple["Box", ...]
    apart: bool = False


@dataclass(frozen=True)
class Differential:
    """A term of an equation: the coefficient, if any, and then d and a name."""

    coefficient: "Box | None"
    name: str
    compensated: bool = False
    stratonovich: bool = False


@dataclass(frozen=True)
class Partial:
    """A partial derivative of a named function."""

    function: str
    variables: tuple[str, ...]


Box: TypeAlias = (
    Name
    | Number
    | Word
    | Sum
    | Product
    | Fraction
    | Power
    | Group
    | Call
    | Bracket
    | Chain
    | Series
    | Differential
    | Partial
)

ONE = Number("1")


def product(factors: list[Box]) -> Box:
    """The factors side by side, with sums in parentheses."""
    if len(factors) < 2:
        return factors[0] if factors else ONE
    return Product(tuple(Group(f) if isinstance(f, Sum) else f for f in factors))


def equation(*parts: Box) -> Chain:
    return Chain(parts, ("=",) * (len(parts) - 1))


def names_in(value: object) -> Iterator[str]:
    """The identifiers in a box, or in tuples and data classes that hold boxes."""
    if isinstance(value, Name):
        yield value.text
    elif isinstance(value, tuple | list) or is_dataclass(value):
        for part in value if isinstance(value, tuple | list) else vars(value).values():
            yield from names_in(part)


def with_literal(value: Any, names: Collection[str]) -> Any:
    """The same boxes, tuples and data classes, with these names set as typed."""
    if not names:
        return value
    if isinstance(value, Name):
        return Name(value.text, value.text in names)
    if isinstance(value, tuple):
        return tuple(with_literal(part, names) for part in value)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{key: with_literal(part, names) for key, part in vars(value).items()})
    return value
