"""SymPy formulas from syntax trees. What a formula needs is recorded before SymPy can cancel it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from symbolic import limits
from symbolic.conditions import Compare, Hypothesis, compare
from symbolic.operators import varies_with_mark, varies_with_time
from symbolic.parser import arithmetic, brackets, logic
from symbolic.parser.arithmetic import NEVER, UNDEFINED, evident, product, total
from symbolic.parser.errors import FormulaError, Source
from symbolic.parser.idioms import too_deep
from symbolic.parser.names import FUNCTIONS, Kind, Name
from symbolic.parser.nodes import Node, binding, free_indices
from symbolic.parser.scope import Formula, Need, Scope
from symbolic.symbols import MARK, TIME, FunctionOfMark, FunctionOfTime, start_of, symbol

Bound: TypeAlias = Mapping[str, int]


@contextmanager
def blaming(source: Source) -> Iterator[None]:
    """Errors raised inside belong to this source, unless they have one."""
    try:
        try:
            yield
        except RecursionError:
            raise too_deep(None) from None
    except FormulaError as error:
        error.source = error.source or source
        raise


def definition(scope: Scope, name: str, used_at: tuple[int, int] | None = None) -> Formula:
    if name not in scope.built:
        entry = scope.definitions[name]
        with scope.expanding(name, used_at):
            try:
                with blaming(entry.source):
                    builder = Builder(scope, entry.source.text, entry.bound)
                    tree = scope.tree(entry.source.text)
                    scope.built[name] = builder.result(builder.formula(tree), tree)
            except FormulaError as error:
                scope.built[name] = error
    built = scope.built[name]
    if isinstance(built, FormulaError):
        raise built
    return built


class Builder:
    """Reads the nodes of one text, and collects their requirements."""

    def __init__(self, scope: Scope, text: str, bound: Bound | None = None, folded: bool = False) -> None:
        self.scope, self.text = scope, text
        self.bound = {**scope.sizes, **(bound or {})}
        self.folded = folded  # leave defined names as symbols, for display
        self.needs: list[Need] = []
        self.operators: set[sp.Expr] = set()
        self.uses: set[str] = set()
        self.size = self.inner_depth = 0

    def result(self, value: sp.Expr, tree: Node) -> Formula:
        if (depth := tree.depth + self.inner_depth) > limits.NESTING:
            raise too_deep(tree.span)
        return Formula(
            value,
            self.requirements,
            self.size,
            depth,
            frozenset(self.uses),
            frozenset(self.operators),
        )

    @property
    def requirements(self) -> tuple[Need, ...]:
        return tuple(dict.fromkeys(self.needs))

    def instances(self, tree: Node) -> Iterator[Node]:
        """The tree once for each value of its free indices, which are bound meanwhile."""
        body, *conditions = tree.children if tree.kind == "each" else (tree,)
        for _ in self.over([i for i in free_indices(tree) if i not in self.bound], conditions):
            yield body

    def over(self, indices: list[str], conditions: list[Node]) -> Iterator[None]:
        outer = self.bound
        for values in self.scope.assignments(indices):
            self.bound = {**outer, **values}
            self.grow(1, None)
            if all(logic.index_condition(self, condition) for condition in conditions):
                yield
        self.bound = outer

    def named_conditions(self, node: Node) -> list[Hypothesis]:
        """The conditions that a name from [conditions] stands for."""
        name = self.member(node)
        found: list[Hypothesis] = []
        with self.scope.expanding(name, node.span):
            for source in self.scope.conditions[name]:
                with blaming(source):
                    inner = Builder(self.scope, source.text, folded=self.folded)
                    for instance in inner.instances(tree := self.scope.tree(source.text)):
                        found += [replace(h, group=name) for h in logic.hypotheses(inner, instance)]
                    self.include(inner.result(sp.S.Zero, tree), node)
        return found

    def include(self, used: Formula, node: Node) -> None:
        self.grow(used.size, node.span)
        self.needs += used.requirements
        self.operators |= used.operators
        self.inner_depth = max(self.inner_depth, used.depth)

    def quote(self, node: Node) -> str:
        """The text of a node, with the values of its indices filled in."""
        start, end = node.span
        text = self.text[start:end]
        if self.scope.ranges:
            names = [n for n in node.walk() if n.kind == "name" and n.value.subscripts]
            for name in sorted({n.span: n for n in names}.values(), key=lambda n: n.span, reverse=True):
                if all(index in self.bound for index in name.value.indices):
                    member = name.value.member(self.bound) + "(0)" * (name.value.arguments == "0")
                    text = text[: name.span[0] - start] + member + text[name.span[1] - start :]
        return " ".join(text.split())

    def require(self, conditions: Iterable[Compare], node: Node) -> bool:
        """Records the conditions; false if one plainly fails."""
        open_ = [condition for condition in conditions if not evident(condition)]
        self.needs += [Need(condition, self.quote(node)) for condition in open_]
        return all(evident(condition) is None for condition in open_)

    def grow(self, size: int, span: tuple[int, int] | None) -> None:
        self.size += size
        if self.size > limits.EXPANDED_SIZE:
            message = f"written out, the formula has more than the limit of {limits.EXPANDED_SIZE} parts"
            raise FormulaError(message, span, "Use fewer levels of definitions and sums.")

    def formula(self, node: Node) -> sp.Expr:
        self.grow(1, node.span)
        read: Callable[[Node], sp.Expr] = getattr(self, f"_{node.kind}", self._not_a_formula)
        try:
            return read(node)
        except FormulaError as error:
            if error.source is None:
                error.span = error.span or node.span
            raise

    def member(self, node: Node) -> str:
        """The declared name that a name node means at the present indices."""
        name: Name = node.value
        for index in name.indices:
            self.index(index, node)
        member = name.member(self.bound)
        if found := self.scope.vocabulary.declared(member):
            self.scope.used.add(found)
            return found
        remedy = "Narrow the index with `for`, or the claim with `sizes`."
        raise FormulaError(f"`{member}` is not declared", node.span, remedy)

    def index(self, name: str, node: Node) -> int:
        if name not in self.bound:
            remedy = f"Bind it, as in `sum[..., {name}]`, or put it in the name that is being defined."
            raise FormulaError(f"the index `{name}` has no value here", node.span, remedy)
        return self.bound[name]

    def raised(self, base: sp.Expr, exponent: sp.Expr, node: Node) -> sp.Expr:
        if not self.require(arithmetic.power_needs(base, exponent), node):
            return UNDEFINED
        value = arithmetic.power(base, exponent)
        return value if exponent.is_Integer else self.real(value, node)

    def real(self, value: sp.Expr, node: Node) -> sp.Expr:
        if arithmetic.is_real_formula(value):
            return value
        self.require([NEVER], node)
        return UNDEFINED

    def _not_a_formula(self, node: Node) -> sp.Expr:
        if node.kind == "differential":
            remedy = "Write each term as a coefficient times one differential."
            raise FormulaError(f"`{self.quote(node)}` cannot stand here", node.span, remedy)
        found = "a list" if node.kind == "list" else "a condition"
        raise FormulaError(f"`{self.quote(node)}` is {found}", node.span, "One formula is needed here.")

    def _number(self, node: Node) -> sp.Expr:
        return sp.Rational(node.value.numerator, node.value.denominator)

    def _group(self, node: Node) -> sp.Expr:
        return self.formula(node.children[0])

    def _sign(self, node: Node) -> sp.Expr:
        value = self.formula(node.children[0])
        return -value if node.value == "-" else value

    def _sum(self, node: Node) -> sp.Expr:
        terms = zip(("+", *node.values), map(self.formula, node.children), strict=True)
        return total(-term if sign == "-" else term for sign, term in terms)

    def _run(self, node: Node) -> sp.Expr:
        return product(map(self.formula, node.children))

    def _term(self, node: Node) -> sp.Expr:
        factors = zip(("*", *node.values), map(self.formula, node.children), strict=True)
        return product(f if s == "*" else self.raised(f, -sp.S.One, node) for s, f in factors)

    def _fraction(self, node: Node) -> sp.Expr:
        top, bottom = map(self.formula, node.children)
        return product([top, self.raised(bottom, -sp.S.One, node)])

    def _power(self, node: Node) -> sp.Expr:
        base, exponent = map(self.formula, node.children)
        return arithmetic.exponential(exponent) if base is sp.E else self.raised(base, exponent, node)

    def _bare(self, node: Node) -> sp.Expr:
        return self._call(replace(node, values=(node.value, "")))

    def _call(self, node: Node) -> sp.Expr:
        name = node.value
        if bound := binding(node):
            return self._combined(name, [self.formula(bound[0]) for _ in self.over(*bound[1:])], node)
        if name not in FUNCTIONS:
            self.operators.add(value := brackets.operator(self, node))
            return value
        arguments = [self.formula(item) for item in node.items()]
        if name in ("min", "max") and len(arguments) > 1:
            return self._combined(name, arguments, node)
        if name in ("min", "max"):
            remedy = (
                f"Over time, write `{'inf' if name == 'min' else 'sup'}[f]`; over an index, `{name}[f, i]`."
            )
            raise FormulaError(f"`{name}` needs two or more arguments", node.span, remedy)
        if len(arguments) != 1:
            raise FormulaError(
                f"`{name}` takes one argument", node.span, "Decimals are written with a point."
            )
        if name in ("log", "ln"):
            defined = self.require([compare(arguments[0], ">", 0)], node)
            return self.real(sp.log(arguments[0]), node) if defined else UNDEFINED
        if name == "sqrt":
            return self.raised(arguments[0], sp.S.Half, node)
        everywhere = {"exp": arithmetic.exponential, "abs": arithmetic.absolute, "sin": sp.sin, "cos": sp.cos}
        return everywhere[name](arguments[0])

    def _combined(self, name: str, values: list[sp.Expr], node: Node) -> sp.Expr:
        if name in ("sum", "prod"):
            return total(values) if name == "sum" else product(values)
        if not values:
            raise FormulaError(f"`{self.quote(node)}` ranges over nothing", node.span, "Narrow `sizes`.")
        return arithmetic.extreme(sp.Max if name == "max" else sp.Min, values)

    def _name(self, node: Node) -> sp.Expr:
        name: Name = node.value
        if name.kind is Kind.BUILT_IN:
            if name.stem in ("t", "z", "pi", "e"):
                return {"t": TIME, "z": MARK, "pi": sp.pi, "e": sp.E}[name.stem]
            role = "one whole side of a comparison" if name.stem == "infinity" else "a statement by itself"
            raise FormulaError(
                f"`{name.stem}` cannot be part of a formula", node.span, f"It may only be {role}."
            )
        if name.kind in (Kind.INDEX, Kind.SIZE):
            return sp.Integer(self.index(name.stem, node))
        member = self.member(node)
        kind = self.scope.kinds[member]
        if kind is Kind.CONDITIONS:
            raise FormulaError(f"`{member}` is {kind.value}", node.span, "One formula is needed here.")
        if kind in (Kind.NOISE, Kind.MEASURE):
            remedy = f"It enters an equation as `d{member}`."
            raise FormulaError(f"`{member}` is {kind.value}, and has no value", node.span, remedy)
        value = self._defined(member, node) if kind is Kind.DEFINITION else self.scope.symbols[member]
        if name.arguments:
            value = self._at(value, name.arguments, node)
        return symbol(member) if self.folded and kind is Kind.DEFINITION and name.arguments != "0" else value

    def _defined(self, name: str, node: Node) -> sp.Expr:
        self.include(used := definition(self.scope, name, node.span), node)
        self.uses |= {name, *used.uses}
        return used.value

    def _at(self, value: sp.Expr, arguments: str, node: Node) -> sp.Expr:
        """A name that was written with its arguments."""
        states = self.scope.symbols_of(Kind.STATE)
        if arguments == "0" and value in states:
            return start_of(value)
        timed = varies_with_time(value) or value.has(*states)
        fitting = ",".join(["t"] * timed + ["z"] * varies_with_mark(value))
        if arguments == fitting:
            return value
        name = node.value.stem
        if isinstance(value, FunctionOfTime | FunctionOfMark):
            remedy = f"Write `{name}` or `{name}({fitting.replace(',', ', ')})`."
        else:
            remedy = (
                f"Write `{name}` alone, or the product with `*`. Only a state has a start, such as `x(0)`."
            )
        raise FormulaError(f"`{self.quote(node)}` has the wrong arguments", node.span, remedy)
