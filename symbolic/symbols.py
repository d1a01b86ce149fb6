"""The kinds of symbol in a formula.

Every symbol is real and nothing more. SymPy simplifies by a symbol's assumptions as it builds a formula,
so a sign stored there would act before any prover had checked it.
"""

import sympy as sp


class FunctionOfTime(sp.Symbol):  # type: ignore[misc]
    """A coefficient a(t): bounded and continuous."""


class FunctionOfMark(sp.Symbol):  # type: ignore[misc]
    """A coefficient gamma(z): bounded."""


class FunctionOfTimeAndMark(FunctionOfTime, FunctionOfMark):
    """A coefficient gamma(t, z): bounded, and continuous in t."""


class Start(sp.Symbol):  # type: ignore[misc]
    """The value x(0) of a state."""


class Mark(sp.Symbol):  # type: ignore[misc]
    """The mark z, confined to the support of one jump measure of an example."""

    @property
    def measure(self) -> str:
        return str(self.name).removeprefix("z@")


def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def start_of(state: sp.Symbol) -> sp.Symbol:
    return Start(f"{state.name}(0)", real=True)


def mark_of(measure: str) -> sp.Symbol:
    return Mark(f"z@{measure}", real=True)


TIME = symbol("t")
# A class of its own keeps the mark apart from a state or parameter that the user names z.
MARK = FunctionOfMark("z", real=True)
