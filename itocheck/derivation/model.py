"""The model of a paper, and the notation that its derivations use."""

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp

from itocheck import wording
from itocheck.derivation.blocks import Block, Display, Line, Math, Paragraph
from itocheck.derivation.voice import Voice, assignments, flowing, joined, law_in_words
from symbolic.model import Example, Model
from symbolic.operators import Average, Generator, Sup, integral
from symbolic.printing.boxes import Box, Call, Differential, Name, Sum, equation
from symbolic.printing.layout import Notation
from symbolic.printing.names import look_alikes
from symbolic.symbols import FunctionOfMark, FunctionOfTime, start_of, symbol
from theorems.paper import Paper

_MOST_ZEROS = 4  # that an example spells out


def typical(models: Sequence[Model]) -> Model:
    """The member of a family to show: the smallest in which species interact."""
    return min(models, key=lambda model: (len(model.states) < 2, len(model.states)))


def confusable(paper: Paper) -> frozenset[str]:
    """The paper's names that would look like another of its names if they were typeset."""
    cases = [case for claim in paper.claims for case in claim.cases]
    symbols = [s for model in paper.models for s in (*model.states, *model.parameters, *model.functions)]
    symbols += [s for case in cases for s in (*case.for_all, *case.exists)]
    tables = [*paper.definitions, *(case.definitions for case in cases)]
    return look_alikes([*(s.name for s in symbols), *(name for table in tables for name in table)])


def model_blocks(model: Model, family: Sequence[Model] = ()) -> list[Block]:
    voice = Voice(Notation(states=model.states))
    blocks: list[Block] = []
    if model.sizes:
        members = "; ".join(wording.assignments(dict(member.sizes)) for member in family)
        scope = f"The model is a family ({members}). " if len(family) > 1 else ""
        blocks.append(Paragraph((f"{scope}For {wording.assignments(dict(model.sizes))} it reads:",)))
    if model.stratonovich:
        blocks.append(Paragraph(("The file uses Stratonovich's calculus. In Itô's, the equations are:",)))
    blocks += [Display(_equation(model, i, voice.notation)) for i in range(len(model.states))]
    sentences = [*_domain(model, voice), *_noises(model, voice), *_functions(model)]
    blocks += flowing(tuple(part for sentence in sentences for part in (" ", *sentence))[1:])
    if model.assume:
        blocks += flowing(("Throughout, ", *voice.listed(h.condition for h in model.assume), "."))
    return blocks


def legend(model: Model) -> Paragraph:
    f, notation = symbol("f"), Notation()
    parts: Line = (
        Math(notation.layout(Generator(symbol("V")))),
        " is the generator applied to ",
        Math(Name("V")),
    )
    parts += (
        ", and ",
        Math(notation.layout(Average(f))),
        " is the mean of ",
        Math(Name("f")),
        " over the time so far.",
    )
    if model.functions:
        parts += (" ", Math(notation.layout(Sup(f))), " ranges over all times and marks.")
    for jump in model.jumps[:1]:
        parts += (
            " ",
            Math(notation.layout(integral(f, jump.name))),
            " integrates over the marks against the",
        )
        parts += (" intensity of ", Math(Name(jump.name)), ".")
    return Paragraph(parts)


def example_line(example: Example) -> Line:
    notation = Notation(decimals=True)
    values = {**example.values, **{start_of(x): value for x, value in example.start.items()}}
    zeros = [name for name, value in example.values.items() if value == 0]
    rest: Line = ()
    if len(zeros) > _MOST_ZEROS:
        values, rest = {k: v for k, v in values.items() if k not in zeros}, ("; all other values 0",)
    laws = [("; ", *law_in_words(measure, law, notation)) for measure, law in example.laws.items()]
    return (*assignments(values, notation), *rest, *itertools.chain(*laws))


def _equation(model: Model, i: int, notation: Notation) -> Box:
    parts = [(model.drift[i], "t", False)]
    parts += [(rate, noise, False) for rate, noise in zip(model.diffusion[i], model.noises, strict=True)]
    parts += [(jump.sizes[i], jump.name, jump.compensated) for jump in model.jumps]
    terms: list[tuple[bool, Box]] = []
    for coefficient, name, compensated in [part for part in parts if part[0] != 0] or parts[:1]:
        box, negative = notation.layout(coefficient), False
        if isinstance(box, Sum) and len(box.terms) == 1:
            ((negative, box),) = box.terms
        terms.append((negative, Differential(None if coefficient in (1, -1) else box, name, compensated)))
    return equation(Differential(None, model.states[i].name), Sum(tuple(terms)))


def _domain(model: Model, voice: Voice) -> Iterator[Line]:
    if model.domain:
        yield ("The domain is ", *voice.listed(model.domain), ".")
    else:
        yield ("The states take all real values.",)


def _noises(model: Model, voice: Voice) -> Iterator[Line]:
    names = joined([(Math(Name(noise)),) for noise in model.noises])
    pairs = itertools.combinations(range(len(model.noises)), 2)
    linked = [(model.noises[j], model.noises[k], model.correlation[j][k]) for j, k in pairs]
    brackets: list[Line] = [
        (Math(equation(Call("corr", (Name(one), Name(other))), voice.box(rho))),)
        for one, other, rho in linked
        if rho != 0
    ]
    if brackets:
        others = "; other pairs are independent." if len(brackets) < len(linked) else "."
        yield ("The Brownian motions ", *names, " have ", *joined(brackets), others)
    elif names:
        yield (*names, " are independent Brownian motions." if linked else " is a Brownian motion.")
    for jump in model.jumps:
        kind = ", and enters compensated." if jump.compensated else ", and enters as it is."
        yield (Math(Name(jump.name)), " is a Poisson measure of finite intensity", kind)


def _functions(model: Model) -> Iterator[Line]:
    def with_arguments(function: sp.Symbol) -> Line:
        kinds = {"t": FunctionOfTime, "z": FunctionOfMark}
        arguments = tuple(Name(letter) for letter, kind in kinds.items() if isinstance(function, kind))
        return (Math(Call(function.name, arguments)),)

    if model.functions:
        names = joined([with_arguments(function) for function in model.functions])
        yield (
            "Formulas leave out the arguments of ",
            *names,
            ", each a bounded function that is continuous in time.",
        )
