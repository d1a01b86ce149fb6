"""Ito's formula for one function, as a textbook sets it out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from itocheck.derivation.blocks import Block, Display, Line, Math, Paragraph, Part, Reference
from itocheck.derivation.collecting import Tidier
from itocheck.derivation.voice import side_by_side, spelled_out
from symbolic.generator import ItoTerms, ito_terms, noise_coefficients
from symbolic.model import Model
from symbolic.operators import Generator
from symbolic.printing.boxes import Box, Differential, Name, Number, Partial, Sum, equation
from symbolic.printing.folding import Defined


@dataclass(frozen=True, eq=False)
class Computation:
    model: Model
    function: sp.Expr
    name: str
    tidier: Tidier
    is_new: bool = True  # later formulas use the name, and the paper does not define it

    @cached_property
    def terms(self) -> ItoTerms:
        return ito_terms(self.model, self.function)

    @cached_property
    def drift(self) -> sp.Expr:
        """LV collected, or as the sum of its tidied terms if that reads better."""
        by_term = sp.Add(*(self.tidier.term(term) for terms in self._groups.values() for term in terms))
        return self.tidier.collected(self.terms.total, by_term)

    @property
    def _groups(self) -> dict[str, Sequence[sp.Expr]]:
        return {
            "time": [self.terms.time],
            "drift": self.terms.drift,
            "diffusion": self.terms.diffusion,
            "cross": [term for _, _, term in self.terms.cross],
            "jumps": self.terms.jumps,
        }

    def part(self) -> Part:
        drift = self.tidier.notation.layout(Generator(Defined(self.name, real=True)))
        blocks: list[Block] = [self._definition()]
        if derivatives := side_by_side(self._derivatives()):
            blocks += [Paragraph(("Its derivatives, other than those that vanish:",)), *derivatives]
        if terms := list(self._terms()):
            blocks += [Paragraph(("The terms of ", Math(drift), ":")), *terms]
        blocks += [Paragraph(("Their sum, collected:",)), self._collected()]
        if noise := self._noise():
            blocks += [Paragraph(("The Brownian part of ", Math(Differential(None, self.name)), ":")), noise]
        return Part(self._title(), tuple(blocks))

    def reminder(self, claim: str) -> Part:
        """Only the result, where the working stands under an earlier claim."""
        blocks: list[Block] = [Paragraph(("As worked out under ", Reference(claim), ":"))]
        blocks += [self._definition()] if self.is_new else []
        return Part(self._title(), (*blocks, self._collected()))

    def _title(self) -> Line:
        return ("Itô's formula for ", Math(self.tidier.notation.layout(self.function)))

    def _definition(self) -> Display:
        return Display(equation(Name(self.name), spelled_out(self.function, self.tidier.notation)))

    def _collected(self) -> Display:
        layout = self.tidier.notation.layout
        return Display(equation(layout(Generator(self.function)), layout(self.drift)))

    def _box(self, formula: sp.Expr) -> Box:
        return self.tidier.notation.layout(self.tidier.term(formula))

    def _derivatives(self) -> Iterator[Box]:
        states, terms = [x.name for x in self.model.states], self.terms
        found: list[tuple[tuple[str, ...], sp.Expr]] = [(("t",), terms.time)]
        found += [((x,), slope) for x, slope in zip(states, terms.gradient, strict=True)]
        if self.model.noises:
            found += [((x, x), terms.hessian[i][i]) for i, x in enumerate(states)]
            found += [((states[i], states[j]), terms.hessian[i][j]) for i, j, _ in terms.cross]
        for variables, value in found:
            if (box := self._box(value)) != Number("0"):
                yield equation(Partial(self.name, variables), box)

    def _terms(self) -> Iterator[Display]:
        """Each species keeps its own term, so that the reader can match it with its equation."""
        for label, terms in self._groups.items():
            boxes = [box for term in terms if (box := self._box(term)) != Number("0")]
            signed = [
                part for box in boxes for part in (box.terms if isinstance(box, Sum) else [(False, box)])
            ]
            if signed:
                yield Display(Sum(tuple(signed)), label)

    def _noise(self) -> Display | None:
        terms: list[tuple[bool, Box]] = []
        for noise, rate in zip(self.model.noises, noise_coefficients(self.model, self.function), strict=True):
            box = self._box(rate)
            negative, box = box.terms[0] if isinstance(box, Sum) and len(box.terms) == 1 else (False, box)
            if box != Number("0"):
                terms.append((negative, Differential(None if box == Number("1") else box, noise)))
        return Display(Sum(tuple(terms))) if terms else None
