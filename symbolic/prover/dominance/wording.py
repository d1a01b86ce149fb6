"""The sentences of a proof by dominance, in the user's symbols."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from symbolic.conditions import Compare, compare, substituted
from symbolic.evidence import Sentence
from symbolic.operators import Inf, Sup, integral
from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.charts import Chart
from symbolic.prover.dominance.goals import Bound, Goal
from symbolic.prover.dominance.lemma import Domination, Obstacle
from symbolic.prover.dominance.series import written_out
from symbolic.prover.dominance.sums import Shape, Sum, shape_formula

MOST_SHOWN = 6


def paragraph(*sentences: Sentence) -> Sentence:
    return tuple(piece for sentence in sentences if sentence for piece in (" ", *sentence))[1:]


def listed(items: Iterable[sp.Basic | Compare], last: str = "and") -> Sentence:
    members = list(dict.fromkeys(items))
    shown: list[str | sp.Basic | Compare] = [*members[:MOST_SHOWN]]
    if len(members) > MOST_SHOWN:
        shown.append(f"{len(members) - MOST_SHOWN} more")
    joints = ["", *[", "] * (len(shown) - 2), f" {last} "]
    return tuple(piece for pair in zip(joints, shown, strict=False) for piece in pair if piece != "")


def jumps(measures: Sequence[str], dropped: bool) -> Sentence:
    masses = listed(integral(sp.S.One, measure) for measure in measures)
    bound = (
        "A jump integral is at most the finite mass ",
        *masses,
        " times its integrand at the worst mark.",
    )
    return paragraph(
        ("Leave out the integrals that are never positive.",) if dropped else (), bound if measures else ()
    )


@dataclass(frozen=True, eq=False)
class Speaker:
    chart: Chart
    names: Mapping[sp.Basic, sp.Expr]
    goal: Goal

    @property
    def _is_up_to_constants(self) -> bool:
        return self.goal.bound in (Bound.ABOVE, Bound.FALLS)

    def _shown(self, formula: sp.Expr) -> sp.Expr:
        return written_out(formula).xreplace(self.chart.meaning).xreplace(self.names)

    def _terms(self, terms: Sum, shapes: Iterable[Shape], last: str = "and") -> Sentence:
        return listed((self._shown(terms[shape] * shape_formula(shape)) for shape in shapes), last)

    def where(self, conditions: Sequence[Compare]) -> Sentence:
        nearer = [compare(self._shown(near), "<=", self._shown(far)) for near, far in self.chart.nearer]
        parts = [*(substituted(c, self.names) for c in conditions), *nearer]
        return ("Take the part where ", *listed(parts), ".") if parts else ()

    def dropped(self, group: sp.Expr) -> Sentence:
        return ("The terms ", self._shown(group), " add up to at most 0, so leave them out.")

    def domination(self, terms: Sum, found: Domination) -> Sentence:
        groups: dict[tuple[Shape, ...], list[Shape]] = {}
        for shape, winners in found.beaten.items():
            if winners or shape:
                groups.setdefault(winners, []).append(shape)
        sentences = [self._beaten(terms, losers, winners, found) for winners, losers in groups.items()]
        if found.excluded:
            sentences.append(
                ("The conditions rule out every other way in which a positive term could lead.",)
            )
        elif not found.ties and not any(groups):
            sentences = [
                ("Every term is bounded above.",)
                if self._is_up_to_constants
                else ("No positive term matters.",)
            ]
        if found.ties:
            faces = listed(self._shown(face) for face in found.ties)
            sentences.append(
                (
                    "Where terms tie for the lead, their leading parts add up to ",
                    *faces,
                    ", which is negative.",
                )
            )
        if found.leaders:
            extent = {Bound.FALLS: "tends to minus infinity", Bound.MARGIN: "stays below a negative constant"}
            where = "Towards each part of the edge, " if self.goal.at_edge else "In every direction, "
            leaders = self._terms(terms, found.leaders, "or")
            sentences.append((where, *leaders, f" {extent.get(self.goal.bound, 'is negative')}."))
        return paragraph(*sentences)

    def _beaten(
        self, terms: Sum, losers: Sequence[Shape], winners: Sequence[Shape], found: Domination
    ) -> Sentence:
        many = len(losers) > 1
        subject = ("The terms " if many else "The term ", *self._terms(terms, losers))
        small = self._is_up_to_constants
        if not winners:
            verb = "are" if many else "is"
            return (
                *subject,
                f" {verb} bounded above." if small else f" {verb} negative or negligible there.",
            )
        place = f"wherever {'one of them' if many else 'it'} is {'large and ' if small else ''}positive"
        reasons = [self._negativity(terms[s]) for s in winners if s in found.firm and terms[s].free_symbols]
        because = (", since ", *listed(reasons)) if reasons else ()
        verb = " are outgrown by " if many else " is outgrown by "
        return (*subject, verb, *self._terms(terms, winners, "or"), f" {place}", *because, ".")

    def _negativity(self, coefficient: sp.Expr) -> Compare:
        number, rest = self._shown(coefficient).as_coeff_Mul()
        if number < 0:
            return compare(Inf(rest) if varies(rest) else rest, ">", 0)
        return compare(Sup(rest) if varies(rest) else rest, "<", 0)

    def obstacle(self, terms: Sum, obstacle: Obstacle) -> Sentence:
        moving = [
            (self._shown(x), order)
            for x, order in obstacle.orders.items()
            if any(order) and not x.has(sp.log, sp.exp)
        ]
        ways: list[str | sp.Basic] = []
        for formula, order in moving[:MOST_SHOWN]:
            grows = next(part for part in order if part) > 0
            ways += [" and " if ways else "as ", formula, " grows" if grows else " tends to 0"]
        where = tuple(ways) or ("inside the domain",)
        if not obstacle.top:
            return (*where, ", no term is negative and large enough")
        if obstacle.contested and len(obstacle.top) > 1:
            face = self._shown(obstacle.face.xreplace(obstacle.meaning))
            return (*where, ", the leading terms add up to ", face, ", which was not shown to be negative")
        return (*where, ", nothing was found to outgrow ", *self._terms(terms, obstacle.top))
