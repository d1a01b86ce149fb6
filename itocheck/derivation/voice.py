"""Formulas, statements and sentences as parts of a document, in one paper's notation."""

import itertools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from itocheck.derivation.blocks import Block, Display, Inline, Line, Math, Paragraph
from itocheck.derivation.polish import Polish
from symbolic.conditions import AllOf, AnyOf, Compare
from symbolic.evidence import Sentence
from symbolic.model import JumpLaw
from symbolic.printing.boxes import Box, Chain, Name, Series, equation, names_in
from symbolic.printing.breaking import width
from symbolic.printing.folding import size
from symbolic.printing.glyphs import typeset
from symbolic.printing.layout import Notation, Printable
from symbolic.printing.names import GREEK
from symbolic.printing.unicode import RELATIONS
from symbolic.statements import Asymptotic, OutsideCompact, Property, Statement

_LONGEST_INLINE = 24.0  # ems: a wider formula gets lines of its own
_BLOB = 450.0  # ems: a prover's intermediate form of more than ten lines teaches nothing
_WIDEST_ROW = 32.0  # ems
_MOST_SEPARATE, _LONGEST_RUN = 16, 6  # assignments
_PROPERTIES = {
    "global": "there is one solution for all time, and it never touches the edge of the domain",
    "stationary": "there is a unique stationary distribution on the domain",
    "ultimately_bounded": "the solution is stochastically ultimately bounded",
    "permanent": " is stochastically permanent",
}
_ASYMPTOTICS = {
    "bounded": " is bounded above",
    "unbounded": " is not bounded above",
    "coercive": " tends to infinity at the edge of the domain",
}


@dataclass(frozen=True, eq=False)
class Voice:
    notation: Notation
    polish: Polish | None = None  # for the formulas of a proof

    def box(self, item: Printable) -> Box:
        if self.polish is None:
            return self.notation.layout(item)
        return self.notation.layout(
            self.polish.formula(item) if isinstance(item, sp.Basic) else self.polish.statement(item)
        )

    def math(self, item: Printable) -> Math:
        return Math(self.box(item))

    def line(self, sentence: Sentence) -> Line:
        return tuple(part for item in sentence for part in self._in_words(item))

    def _in_words(self, item: str | Printable) -> Line:
        match item:
            case str():
                return (typographic(item) if self.polish else item,)
            case Property(name, state):
                return (_PROPERTIES[name],) if state is None else (self.math(state), _PROPERTIES[name])
            case Asymptotic(name, formula):
                return (self.math(self.polish.side(formula) if self.polish else formula), _ASYMPTOTICS[name])
            case OutsideCompact(inequality):
                return (self.math(inequality), " outside a compact subset of the domain")
        shown = self.math(item)
        if self.polish and width(typeset(shown.box)) > _BLOB:
            return (f"{'an expression' if isinstance(item, sp.Basic) else 'a comparison'} too long to print",)
        return (shown,)

    def prose(self, *sentence: str | sp.Basic | Statement) -> list[Block]:
        return flowing(self.line(sentence))

    def listed(self, items: Iterable[Printable], last: str = " and ") -> Line:
        return joined(self.entries(items), last)

    def entries(self, items: Iterable[Printable]) -> list[Line]:
        """Neighbours are written together where they can be: a, b > 0 and 0 < m < 1."""

        def shared(item: Printable) -> object:
            is_simple = isinstance(item, Compare) and item.right.is_Number and size(item.left) <= 2
            return (item.relation, item.right) if isinstance(item, Compare) and is_simple else item

        lines: list[Line] = []
        previous: Printable | None = None
        for _, group in itertools.groupby(items, key=shared):
            first, *others = group
            before, previous = previous, None if others else first
            if (
                not others
                and isinstance(before, Compare)
                and isinstance(first, Compare)
                and _continues(before, first)
            ):
                boxes = tuple(map(self.box, (before.left, before.right, first.right)))
                lines[-1], previous = (Math(Chain(boxes, (before.relation, first.relation))),), None
                continue
            if others and isinstance(first, Compare):
                names = tuple(self.box(item.left) for item in (first, *others) if isinstance(item, Compare))
                lines.append((Math(Chain((Series(names), self.box(first.right)), (first.relation,))),))
            else:
                lines.append(self.line((first,)))
        return lines


def _continues(before: Compare, after: Compare) -> bool:
    return before.right == after.left and {before.relation, after.relation} <= {"<", "<="}


def is_formula(statement: Statement) -> bool:
    return isinstance(statement, Compare | AllOf | AnyOf)


def joined(lines: Sequence[Line], last: str = " and ") -> Line:
    joints = ["", *[", "] * (len(lines) - 2), last]
    return tuple(part for joint, line in zip(joints, lines, strict=False) for part in (joint, *line) if part)


def flowing(line: Line) -> list[Block]:
    """Paragraphs, with each long formula displayed between them."""
    blocks: list[Block] = []
    words: list[Inline] = []
    for part in line:
        if isinstance(part, Math) and width(typeset(part.box)) > _LONGEST_INLINE:
            blocks += [Paragraph(tuple(words))] if words else []
            blocks.append(Display(part.box))
            words = []
            continue
        if not words and blocks and isinstance(last := blocks[-1], Display) and isinstance(part, str):
            if part.startswith((".", ",", ";", ":")):
                blocks[-1], part = Display(last.box, last.label, part[0]), part[1:]
            part = part.lstrip()
        words += [part] if part != "" else []
    return [*blocks, Paragraph(tuple(words))] if words else blocks


def capitalised(line: Line) -> Line:
    first = line[0] if line else ""
    return (first[:1].upper() + first[1:], *line[1:]) if isinstance(first, str) else line


def assignments(values: Mapping[sp.Symbol, sp.Expr], notation: Notation) -> Line:
    """In a long list, names that share a value stand together: a = b = 1."""
    groups: dict[object, list[sp.Symbol]] = {}
    for name, value in values.items():
        groups.setdefault(value if len(values) > _MOST_SEPARATE else name, []).append(name)
    runs = [
        names[k : k + _LONGEST_RUN] for names in groups.values() for k in range(0, len(names), _LONGEST_RUN)
    ]
    return joined([(Math(equation(*map(notation.layout, (*run, values[run[0]])))),) for run in runs], ", ")


def law_in_words(measure: str, law: JumpLaw, notation: Notation) -> Line:
    arguments = joined([(Math(notation.layout(argument)),) for argument in law.arguments], ", ")
    marks = ("the mark ", *arguments) if law.mark == "constant" else (f"{law.mark}(", *arguments, ") marks")
    return (Math(Name(measure)), " has rate ", Math(notation.layout(law.rate)), " and ", *marks)


def spelled_out(value: sp.Expr, notation: Notation) -> Box:
    """The value of a name, in terms of simpler names only, so that definitions never go in a circle."""
    simpler = {name: other for name, other in notation.definitions.items() if size(other) < size(value)}
    return Notation(simpler, notation.states).layout(value)


def glossary(heading: str, shown: object, notation: Notation, known: Collection[str] = ()) -> list[Block]:
    """The definitions of the names in `shown` and of the names in those, other than the `known` ones."""
    entries: dict[str, Box] = {}
    waiting = list(names_in(shown))
    while waiting:
        name = waiting.pop()
        if name in notation.definitions and name not in entries and name not in known:
            box = spelled_out(notation.definitions[name], notation)
            entries[name] = equation(Name(name), box)
            waiting += names_in(box)
    displays = side_by_side(entries[name] for name in notation.definitions if name in entries)
    return [Paragraph((heading,)), *displays] if displays else []


def side_by_side(boxes: Iterable[Box]) -> list[Display]:
    """Short formulas share a line."""
    rows: list[list[Box]] = []
    for box in boxes:
        if rows and width(typeset(Series((*rows[-1], box), apart=True))) <= _WIDEST_ROW:
            rows[-1].append(box)
        else:
            rows.append([box])
    return [Display(Series(tuple(row), apart=True) if len(row) > 1 else row[0]) for row in rows]


def typographic(statement: str) -> str:
    """The words of a rule or a lemma, with proper signs and Greek letters."""
    signs = RELATIONS | {"*": "·", "-": "−"} | GREEK
    return re.sub(r"[<>!]=|\*|(?<![^ (])-|[a-z]{4,}", lambda found: signs.get(found[0], found[0]), statement)
