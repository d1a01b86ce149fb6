"""Values for a model."""

import sympy as sp

from itocheck.api.formulas import outward
from itocheck.documents import example_document
from itocheck.wording import assignments
from symbolic import model as internal


class Example:
    """Exact values, from a paper file or a strategy. `Paper.simulate` takes one."""

    def __init__(self, example: internal.Example) -> None:
        self._example = example

    @property
    def name(self) -> str:
        return self._example.name

    @property
    def values(self) -> dict[str, sp.Expr]:
        """A rational number for each parameter, and a formula in t and z for each coefficient function."""
        return {name.name: outward(value) for name, value in self._example.values.items()}

    @property
    def start(self) -> dict[str, sp.Expr]:
        return {name.name: outward(value) for name, value in self._example.start.items()}

    @property
    def jumps(self) -> dict[str, dict[str, str]]:
        """The rate and the law of the marks of each measure, as a file gives them."""
        return dict(example_document(self._example)["jumps"])

    @property
    def sizes(self) -> dict[str, int]:
        return dict(self._example.sizes)

    def __repr__(self) -> str:
        starts = {f"{name}(0)": value for name, value in self.start.items()}
        return f"Example({assignments({**self.values, **starts, **self.jumps})})"
