"""What may stand where. A formula in the wrong place has no meaning, so it is refused."""

from collections.abc import Callable, Iterable
from enum import Enum

import sympy as sp

from symbolic.operators import (
    Average,
    Expectation,
    Generator,
    Limit,
    Noise,
    Operator,
    Probability,
    varies_with_mark,
    varies_with_time,
)
from symbolic.parser.arithmetic import UNDEFINED
from symbolic.parser.errors import FormulaError
from symbolic.parser.names import Kind
from symbolic.parser.scope import Scope
from symbolic.symbols import Start


class Part(Enum):
    STATE = "a state"
    TIME = "time, or a function of it"
    MARK = "the mark z, or a function of it"
    START = "a start such as x(0)"
    GENERATOR = "L[] or noise[]"
    PATH = "avg[], E[], P[] or a limit of a state"
    HISTORY = "avg[], E[], P[] or a limit"
    CONSTANT = "an `exists` constant"
    UNDEFINED = "a division by zero, or a logarithm or root of a negative number"


def refuse(scope: Scope, formulas: Iterable[sp.Expr], parts: Iterable[Part], place: str, remedy: str) -> None:
    states = scope.symbols_of(Kind.STATE)
    history = (Average, Expectation, Probability, Limit)
    tests: dict[Part, Callable[[sp.Expr], bool]] = {
        Part.STATE: lambda f: f.has(*states),
        Part.TIME: varies_with_time,
        Part.MARK: varies_with_mark,
        Part.START: lambda f: bool(f.atoms(Start)),
        Part.GENERATOR: lambda f: bool(f.atoms(Generator, Noise)),
        Part.PATH: lambda f: any(isinstance(n, history) and n.has(*states) for n in f.atoms(Operator)),
        Part.HISTORY: lambda f: bool(f.atoms(*history)),
        Part.CONSTANT: lambda f: f.has(*scope.symbols_of(Kind.CONSTANT)),
        Part.UNDEFINED: lambda f: f.has(UNDEFINED),
    }
    formulas = list(formulas)
    for part in parts:
        if any(map(tests[part], formulas)):
            raise FormulaError(f"{place} cannot contain {part.value}", None, remedy)
