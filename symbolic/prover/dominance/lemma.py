"""The dominance lemma, applied to the terms of a formula in one chart. docs/dominance.md proves it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

import sympy as sp

from symbolic.conditions import Compare, compare, comparisons, conjuncts, sides
from symbolic.context import Context, Effort
from symbolic.proof import Proof
from symbolic.prover.algebra.scope import varies
from symbolic.prover.dominance.charts import Chart
from symbolic.prover.dominance.closure import Closure, closure_for
from symbolic.prover.dominance.expansion import expander
from symbolic.prover.dominance.exponents import Exponents, exponents_in
from symbolic.prover.dominance.faces import Face
from symbolic.prover.dominance.factors import in_order
from symbolic.prover.dominance.goals import Bound, Goal
from symbolic.prover.dominance.logic import (
    Node,
    Session,
    Unsupported,
    Values,
    evaluate,
    every,
    implies,
    no,
    some,
)
from symbolic.prover.dominance.orders import Gap, Order, at_most, below, level, scaled
from symbolic.prover.dominance.sizes import Sizes
from symbolic.prover.dominance.sums import Shape, Sum, shape_formula
from symbolic.prover.explicit import prove
from symbolic.symbols import Start

MOST_FACES = {Effort.QUICK: 24, Effort.FULL: 240}


@dataclass(frozen=True, eq=False)
class Obstacle:
    """A way of running off that the lemma could not exclude. It steers searches, and proves nothing."""

    chart: Chart
    orders: Mapping[sp.Expr, tuple[Fraction, ...]]  # of the coordinates, t and the fading coefficients
    exponents: Mapping[sp.Expr, Fraction]
    top: tuple[Shape, ...]  # the terms of top order
    contested: bool  # whether one of them may be negative
    face: sp.Expr
    face_context: Context
    meaning: Mapping[sp.Basic, sp.Expr]  # of the variables and frozen coefficients in the face
    closure: Closure


@dataclass(eq=False)
class Domination:
    """Why the lemma applies."""

    beaten: dict[Shape, tuple[Shape, ...]] = field(default_factory=dict)  # a term -> those that outgrow it
    ties: dict[sp.Expr, Proof] = field(default_factory=dict)  # a face -> the proof that it is negative
    excluded: bool = False  # whether z3 ruled out a face, whose conditions contradict each other
    firm: frozenset[Shape] = frozenset()  # the terms whose coefficient stays below a negative constant
    leaders: tuple[Shape, ...] = ()  # at the edge, one of these is negative and large enough


class Contest:
    """Searches for a sequence along which a positive term is of top order."""

    def __init__(self, chart: Chart, terms: Sum, goal: Goal, effort: Effort) -> None:
        self._chart, self._terms, self._goal, self._effort = chart, terms, goal, effort
        context = chart.context
        shapes = [shape_formula(shape) for shape in terms]
        conditions = [*context.domain, *context.narrowing]
        formulas = [*shapes, *terms.values(), *(side for c in conditions for side in sides(c))]
        closure = closure_for(context, formulas)
        powers = in_order(exponents_in(formulas, frozenset(context.states)))
        has_gaps = bool(goal.extremes) or any(f.has(sp.log, sp.exp) for f in shapes)
        self._session = Session(effort)
        self._exponents = Exponents(closure.source, self._session, powers)
        self._sizes = Sizes(context, closure, self._session, self._exponents, 2 if powers and has_gaps else 1)
        self._size = {s: self._sizes.of(c) * self._sizes.of(shape_formula(s)) for s, c in terms.items()}
        self._top = self._sizes.new_order()
        self._ranked = self._session.flag()  # on: no term is above the top, and no face comes twice
        self._walls: list[sp.Expr] = []
        self._add_region()
        self._wide_gaps = [gap for key, gap in self._sizes.gaps.items() if isinstance(key, sp.exp)]
        self._add_extremes()
        self._sizes.compare_gaps()

    def _written(self, formula: sp.Expr) -> sp.Expr:
        """In the atoms of the terms, so that N - I in a wall and in a denominator are one thing."""
        coefficient, shape = expander(self._chart.context).monomial(formula)
        return coefficient * shape_formula(shape)

    def _add_region(self) -> None:
        context = self._chart.context
        for part in (p for c in (*context.domain, *context.narrowing) for p in conjuncts(c)):
            if not isinstance(part, Compare):
                continue
            try:
                slack = self._written(part.slack)
                size = self._sizes.of(slack)
            except Unsupported:
                continue  # leaving a condition out only makes the region larger
            facts = {"=": no(size.nonzero), "!=": size.nonzero}
            self._session.add(facts.get(part.relation, size.positive if part.strict else no(size.negative)))
            self._walls.append(slack)
        for coordinate, slack in self._chart.nearer:
            near, far = self._sizes.of(coordinate), self._sizes.of(self._written(slack))
            self._session.add(implies(near.nonzero, every(far.nonzero, at_most(near.order, far.order))))

    def _add_extremes(self) -> None:
        """Each constant is chosen far beyond the last, and then the point, as far out as we like."""
        sizes, goal = self._sizes, self._goal
        placed = ((e, self._written(self._chart.place[e.constant])) for e in goal.extremes)
        chain = [scaled(Fraction(1 if e.large else -1), sizes.of(value).order) for e, value in placed]
        if goal.extremes and goal.bound in (Bound.MARGIN, Bound.FALLS):
            raise Unsupported("a margin that depends on the constants has no known order")
        if goal.at_edge:
            chain.append(sizes.new_order())
            self._session.add(self._at_edge(chain[-1]))
        elif goal.bound is Bound.ABOVE:
            chain.append(self._top)
        if goal.extremes or goal.at_edge:
            self._session.add(below(sizes.zero, chain[0]))
        for extreme, (small, large) in zip(goal.extremes, pairwise(chain), strict=False):
            sizes.add_gap(extreme.constant, Gap(True, small, large))
            self._wide_gaps.append(sizes.gaps[extreme.constant])

    def _at_edge(self, distance: Order) -> Node:
        """A state grows, or a slack of the domain shrinks, with at least this order."""
        context, ways = self._chart.context, []
        constants = {extreme.constant for extreme in self._goal.extremes}
        for state, formula in self._chart.place.items():
            if state not in constants and not isinstance(state, Start):
                size = self._sizes.of(self._written(formula))
                ways.append(every(size.nonzero, at_most(distance, size.order)))
        for wall in (part for condition in context.domain for part in comparisons(condition)):
            if varies(wall.slack) or not wall.slack.is_polynomial(*context.states):
                raise Unsupported("the edge of this domain is not given by fixed polynomials")
            size = self._sizes.of(self._written(wall.slack))
            ways.append(some(no(size.nonzero), at_most(distance, scaled(Fraction(-1), size.order))))
        return some(*ways)

    def _matters(self, order: Order) -> Node:
        """Whether a term of this order can spoil the bound, or secure it."""
        if self._goal.bound in (Bound.NONPOSITIVE, Bound.NEGATIVE):
            return True
        return below(self._sizes.zero, order, "<=" if self._goal.bound is Bound.MARGIN else "<")

    def _leads(self, shape: Shape) -> Node:
        own = shape_formula(shape) * self._terms[shape]
        gaps = [gap for key, gap in self._sizes.gaps.items() if isinstance(key, sp.log) and own.has(key)]
        size, focus = self._size[shape], self._sizes.focus(gaps + self._wide_gaps)
        return every(size.positive, level(size.order, self._top), self._matters(self._top), focus)

    def run(self) -> Iterator[Obstacle | Domination]:
        """Obstacles, as long as the caller wants them; or, if there is none, the one Domination."""
        session, clear = self._session, True
        found = Domination(
            firm=frozenset(s for s, c in self._terms.items() if self._sizes.of(c) == -self._sizes.one)
        )
        switches = {session.flag(): shape for shape, size in self._size.items() if size.negative is not False}
        for switch, shape in switches.items():
            size = self._size[shape]
            session.add(implies(every(switch, size.negative), at_most(size.order, self._top)))
        for size in self._size.values():
            session.add(implies(every(self._ranked, size.positive), at_most(size.order, self._top)))
        for count, values in enumerate(self._ties(switches, found)):
            if count == MOST_FACES[self._effort]:
                raise Unsupported("there are too many ties between leading terms")
            if obstacle := self._examine(values, found):
                clear = False
                yield obstacle
        if self._goal.bound not in (Bound.ABOVE, Bound.NONPOSITIVE):
            for obstacle in self._without_leader(switches, found):
                clear = False
                yield obstacle
        if clear:
            yield found

    def _ties(self, switches: Mapping[str, Shape], found: Domination) -> Iterator[Values]:
        """Models in which a positive term leads, until none is left.

        A real obstacle is likelier where no coefficient vanishes, so those models come first.
        """
        session, ranked, contenders = self._session, [*switches, self._ranked], []
        sizes = [self._sizes.of(c) for c in (*self._terms.values(), *in_order(self._sizes.fading))]
        generic = every(*(every(size.nonzero, level(size.order, self._sizes.zero)) for size in sizes))
        for shape in (shape for shape, size in self._size.items() if size.positive is not False):
            contenders.append(self._leads(shape))
            if session.model(contenders[-1], list(switches)) is None:
                found.beaten[shape] = tuple(switches[name] for name in switches if name in session.core)
                contenders.pop()
                continue
            while (values := session.model(every(contenders[-1], generic), ranked)) is not None:
                yield values
        for leads in contenders if generic is not True else ():
            while (values := session.model(leads, ranked)) is not None:
                yield values

    def _without_leader(self, switches: Mapping[str, Shape], found: Domination) -> Iterator[Obstacle]:
        """The stronger bounds also need a negative term that is large enough."""
        session, tracked = self._session, {self._session.flag(): shape for shape in switches.values()}
        for switch, shape in tracked.items():
            size = self._size[shape]
            session.add(implies(switch, no(every(size.negative, self._matters(size.order)))))
        for _ in range(MOST_FACES[Effort.QUICK]):
            if (values := session.model(True, list(tracked))) is None:
                found.leaders = tuple(tracked[name] for name in tracked if name in session.core)
                return
            face = Face(self._sizes, values)
            for coordinate in self._chart.context.states:
                face.leading(coordinate)
                face.growth(self._sizes.of(coordinate).order)
            for formula in (*self._walls, *in_order(self._sizes.mixed)):
                face.leading(formula)
            for shape, coefficient in self._terms.items():
                formula = shape_formula(shape)
                face.not_negative(coefficient, formula, self._matters(self._sizes.of(formula).order))
            if not face.is_impossible():
                yield self._obstacle(values, (), face, sp.S.Zero)
            session.add(no(every(*face.features)))
        raise Unsupported("there are too many ways for the negative terms to vanish")

    def _examine(self, values: Values, found: Domination) -> Obstacle | None:
        """Try to prove the face of this model negative. Either way, the same face will not come again."""
        face = Face(self._sizes, values)
        parts = {shape: face.of_term(c, shape_formula(shape), self._top) for shape, c in self._terms.items()}
        top = tuple(shape for shape, part in parts.items() if part is not None)
        total = sp.Add(*(part for part in parts.values() if part is not None))
        for wall in self._walls:
            face.leading(wall)
        proof, impossible = None, face.is_impossible()
        if not impossible and self._contested(top):
            proof = self._negative(face, total, Effort.QUICK)
        if not impossible and proof is None:
            orders = ((c, self._sizes.of(shape_formula(shape)).order) for shape, c in self._terms.items())
            face.settle([c for c, order in orders if evaluate(at_most(self._top, order), values)])
            impossible = face.is_impossible()
        self._session.add(no(every(self._ranked, *face.features)))
        if impossible:
            found.excluded = True
            return None
        if proof is None and self._contested(top):
            proof = self._negative(face, total, self._effort)
        if proof is None:
            return self._obstacle(values, top, face, total)
        found.ties.setdefault(total.xreplace({**face.variables, **self._sizes.closure.thaw}), proof)
        return None

    @staticmethod
    def _negative(face: Face, total: sp.Expr, effort: Effort) -> Proof | None:
        return prove(face.context(), compare(total, "<", 0), effort)

    def _contested(self, top: tuple[Shape, ...]) -> bool:
        return any(self._size[shape].negative is not False for shape in top)

    def _obstacle(self, values: Values, top: tuple[Shape, ...], face: Face, total: sp.Expr) -> Obstacle:
        moving = [*self._chart.context.states, *in_order(self._sizes.fading), *face.variables.values()]
        return Obstacle(
            self._chart,
            {f: tuple(evaluate(part, values) for part in self._sizes.of(f).order) for f in moving},
            {f: Fraction(evaluate(name, values)) for f, name in self._exponents.variables.items()},
            top,
            self._contested(top),
            total,
            face.context(),
            {**face.variables, **self._sizes.closure.thaw},
            self._sizes.closure,
        )
