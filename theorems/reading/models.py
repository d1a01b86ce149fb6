"""The [model] table."""

from dataclasses import replace

import sympy as sp

from symbolic.conditions import Hypothesis, Requirement, compare, sides, symbols_in
from symbolic.generator import NotDifferentiable
from symbolic.model import JumpMeasure, Matrix, Model, Sizes
from symbolic.parser.arithmetic import smoothness_needs
from symbolic.parser.equations import Form, equation
from symbolic.parser.errors import FormulaError
from symbolic.parser.formulas import Builder
from symbolic.parser.names import Kind
from symbolic.parser.placement import Part, refuse
from symbolic.parser.scope import Scope
from symbolic.stratonovich import to_ito
from theorems.reading.admission import impossible_correlation
from theorems.reading.declarations import entries
from theorems.reading.hypotheses import Conditions
from theorems.reading.layout import Key
from theorems.reading.problems import Problems
from theorems.reading.schema import ModelTable, PaperFile, listed

_NOT_IN_A_MODEL = (Part.UNDEFINED, Part.HISTORY, Part.START)


def read_model(
    file: PaperFile, scope: Scope, sizes: Sizes, problems: Problems
) -> tuple[Model, dict[str, Key]]:
    """The model, and where each state's equation stands. Faulty parts are reported and left out."""
    table = file.model
    compensated = {
        name for text, kind in table.jumps.items() if kind == "compensated" for name, _ in scope.members(text)
    }
    requirements: list[Requirement] = []
    forms, places = _equations(table, scope, compensated, requirements, problems)

    def column(name: str) -> tuple[sp.Expr, ...]:
        return tuple(forms.get(x, {}).get(name, sp.S.Zero) for x in scope.named(Kind.STATE))

    def standing(hypothesis: Hypothesis) -> None:
        remedy = "Conditions on the states belong under `domain`."
        refuse(scope, sides(hypothesis.condition), [Part.STATE, Part.UNDEFINED], "`assume`", remedy)

    def region(hypothesis: Hypothesis) -> None:
        formulas = sides(hypothesis.condition)
        remedy = "The domain is a fixed region, given by states and parameters."
        refuse(scope, formulas, [*_NOT_IN_A_MODEL, Part.TIME, Part.MARK], "`domain`", remedy)
        if not any(formula.has(*states) for formula in formulas):
            raise FormulaError(f"`{hypothesis.text}` names no state", None, "Move it to `assume`.")

    states, noises = scope.symbols_of(Kind.STATE), tuple(scope.named(Kind.NOISE))
    used = set(scope.used)
    assume = Conditions(scope, file.conditions, problems, standing).read(("model", "assume"), table.assume)
    scope.used -= {name for name in scope.used - used if _is_only_bounded(name, assume.hypotheses)}
    domain = Conditions(scope, file.conditions, problems, region).read(
        ("model", "domain"), table.domain or []
    )
    written = [hypothesis.condition for hypothesis in domain.hypotheses]
    correlation = _correlation(table, scope, requirements, problems)
    if group := impossible_correlation(correlation, noises):
        remedy = "Each lies between -1 and 1, and their matrix must be positive semi-definite."
        problems.error(("model", "correlation"), f"no noises can have the correlations of {group}", remedy)
    model = Model(
        states=states,
        drift=column("t"),
        diffusion=tuple(tuple(forms.get(x.name, {}).get(w, sp.S.Zero) for w in noises) for x in states),
        noises=noises,
        correlation=correlation,
        domain=tuple([compare(x, ">", 0) for x in states] if table.domain is None else written),
        parameters=scope.symbols_of(Kind.PARAMETER),
        functions=scope.symbols_of(Kind.FUNCTION),
        jumps=tuple(
            JumpMeasure(name, name in compensated, column(name)) for name in scope.named(Kind.MEASURE)
        ),
        assume=assume.hypotheses,
        requirements=tuple(dict.fromkeys([*requirements, *assume.requirements, *domain.requirements])),
        equations=tuple(listed(table.equations)),
        sizes=sizes,
    )
    if table.calculus == "stratonovich":
        with problems.at(("model", "calculus")):
            model = _converted(model)
    return model, places


def _is_only_bounded(name: str, assume: tuple[Hypothesis, ...]) -> bool:
    """`c > 0` is no use of c, but `a > c` is."""
    named = ({symbol.name for symbol in symbols_in(hypothesis.condition)} for hypothesis in assume)
    return all(len(names) == 1 for names in named if name in names)


def _converted(model: Model) -> Model:
    source = "the Stratonovich correction"
    needs = [
        Requirement(c, source)
        for row in model.diffusion
        for g in row
        for c in smoothness_needs(g, model.states)
    ]
    try:
        converted = to_ito(model)
    except NotDifferentiable as error:
        raise FormulaError(str(error), None, "Write the model in Ito form.") from None
    return replace(converted, requirements=tuple(dict.fromkeys([*model.requirements, *needs])))


def _equations(
    table: ModelTable,
    scope: Scope,
    compensated: set[str],
    requirements: list[Requirement],
    problems: Problems,
) -> tuple[dict[str, Form], dict[str, Key]]:
    forms: dict[str, Form] = {}
    places: dict[str, Key] = {}
    before = problems.count
    for key, text in entries(("model", "equations"), table.equations):
        with problems.at(key, text):
            if table.calculus == "ito" and ("∘" in text or "\\circ" in text):
                remedy = 'Set `calculus = "stratonovich"`, or remove the circle.'
                raise FormulaError(
                    "`∘ dW` marks a Stratonovich equation, and the model is Ito's", None, remedy
                )
            builder = Builder(scope, text)
            for node in builder.instances(scope.tree(text, equation=True)):
                state, form = equation(builder, node, compensated)
                if state in forms:
                    raise FormulaError(f"`{state}` has two equations", node.children[0].span, "Remove one.")
                forms[state], places[state] = form, key
                remedy = "Its coefficients are formulas in t, the states and the parameters."
                refuse(scope, form.values(), _NOT_IN_A_MODEL, "an equation", remedy)
                continuous = [
                    value for name, value in form.items() if scope.kinds.get(name) is not Kind.MEASURE
                ]
                remedy = "Only a jump term has a mark. Integrate over it with `int[f, N]`."
                refuse(scope, continuous, [Part.MARK], "a term in dt or a noise", remedy)
            requirements += builder.requirements
    missing = [name for name in scope.named(Kind.STATE) if name not in forms]
    if missing and problems.count == before:
        remedy = f'Add "d{missing[0]} = ... dt".'
        problems.error(("model", "equations"), f"no equation for {', '.join(missing)}", remedy, on_key=True)
    return forms, places


def _correlation(
    table: ModelTable, scope: Scope, requirements: list[Requirement], problems: Problems
) -> Matrix:
    noises = scope.named(Kind.NOISE)
    given: dict[frozenset[str], sp.Expr] = {}
    for text, written in table.correlation.items():
        key = ("model", "correlation", text)
        pairs = []
        with problems.at(key, on_key=True):
            pairs = _pairs(scope, text)
        for pair, bound in pairs:
            with problems.at(key, written):
                builder = Builder(scope, str(written), bound)
                value = builder.formula(scope.tree(str(written)))
                remedy = "Use a number or a formula in the parameters."
                refuse(scope, [value], [*_NOT_IN_A_MODEL, Part.STATE, Part.MARK], "a correlation", remedy)
                if given.setdefault(pair, value) != value:
                    raise FormulaError(f"the pair {text} has two correlations", None, "Remove one.")
                requirements += builder.requirements
    return tuple(tuple(given.get(frozenset((a, b)), sp.Integer(a == b)) for b in noises) for a in noises)


def _pairs(scope: Scope, text: str) -> list[tuple[frozenset[str], dict[str, int]]]:
    """The pairs that a key names. Of "W_i, W_j", each unordered pair is taken once, with i < j."""
    builder, tree = Builder(scope, text), scope.tree(text)
    pairs: dict[frozenset[str], dict[str, int]] = {}
    for node in builder.instances(tree):
        if (
            node.kind != "list"
            or len(node.children) != 2
            or not all(n.is_name(Kind.NOISE) for n in node.children)
        ):
            raise FormulaError(f"`{text}` is not a pair of noises", None, 'Write a key such as "W1, W2".')
        if len(pair := frozenset(map(builder.member, node.children))) == 2:
            pairs.setdefault(pair, dict(builder.bound))
        elif not any(child.value.indices for child in node.children):
            raise FormulaError("a noise has correlation 1 with itself", None, "Name two different noises.")
    return list(pairs.items())
