"""Reading a paper file."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from symbolic import limits
from symbolic.model import Example, Model, Sizes
from symbolic.parser.errors import FormulaError, Source, suggestion
from symbolic.parser.formulas import blaming, definition
from symbolic.parser.names import Kind
from symbolic.parser.placement import Part, refuse
from symbolic.parser.scope import Scope
from symbolic.symbols import symbol
from theorems.paper import Claim, Hint, Omission, Paper, SweepPlan
from theorems.reading import decoding
from theorems.reading.cases import built_definitions, claim_scope, read_case, read_hints
from theorems.reading.claims import check_links, corrected_id, is_blank
from theorems.reading.declarations import family_sizes, model_scope, narrowed
from theorems.reading.examples import ExampleReader
from theorems.reading.hypotheses import Conditions
from theorems.reading.layout import Key
from theorems.reading.models import read_model
from theorems.reading.problems import PaperError, Problems, file_error, problem_at
from theorems.reading.schema import ClaimTable, PaperFile, listed
from theorems.reading.shape import paper_file
from theorems.reading.suspicions import warn_about_edges, warn_about_unused
from theorems.results import Verdict

__all__ = ["PaperError", "load_paper", "parse_formula", "parse_paper"]


def load_paper(path: str | PathLike[str]) -> Paper:
    """The paper in a file. Its id is the file's stem."""
    path = Path(path)
    try:
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise file_error(str(path), f"cannot read the file: {cause.lower()}") from None
    if len(data) > limits.FILE_BYTES:
        raise decoding.too_large(str(path))
    text, assumed = decoding.decode(data, str(path))
    paper = _Reader(text, str(path)).paper(path.stem)
    about_encoding = (assumed.report(str(path), "warning"),) if assumed else ()
    return replace(paper, path=path, warnings=about_encoding + paper.warnings)


def parse_paper(text: str, paper_id: str = "paper") -> Paper:
    if len(text) > limits.FILE_BYTES:
        raise decoding.too_large(f"{paper_id}.toml")
    return _Reader(text, f"{paper_id}.toml").paper(paper_id)


def parse_formula(paper: Paper, text: str, model: Model | None = None) -> Hint:
    """A formula in the names of the paper, at the size of `model` or else at the paper's first size."""
    sizes = (model or paper.models[0]).sizes
    reader = _Reader(paper.text, paper.id)
    scope = model_scope(reader.file, sizes, reader.problems)
    scope.model = next(full for full in paper.models if full.sizes == sizes)
    try:
        with blaming(source := Source(text)):
            hints = read_hints(scope, text)
            if len(hints) != 1:
                raise FormulaError(
                    "the formula has a free index", None, "Name one member, or use `sum[f, i]`."
                )
            refuse(scope, [hints[0].function], [Part.UNDEFINED], "the formula", "Correct it.")
    except FormulaError as error:
        faults = [(f, f.span if error.source is source else None) for f in (error, *error.others)]
        found = (problem_at(text, span or (0, len(text)), f.message, f.remedy) for f, span in faults)
        raise PaperError("formula", tuple(found)) from None
    return hints[0]


class _Reader:
    def __init__(self, text: str, name: str) -> None:
        self.problems = Problems(name, decoding.tidied(text))
        self.file: PaperFile = paper_file(decoding.document(self.problems), self.problems)
        self.scopes: dict[Sizes, Scope] = {}
        self.models: dict[Sizes, Model] = {}
        self.examples: dict[str, Example] = {}

    def paper(self, paper_id: str) -> Paper:
        file, problems = self.file, self.problems
        check_links(file, problems)
        for sizes in (all_sizes := family_sizes(file.model, problems)):
            self._model(sizes)
            self._shared_entries(self.scopes[sizes], sizes == max(all_sizes))
        for name in file.example:
            self._example(name)
        ids = {table.id for table in file.claim}
        claims = tuple(
            self._claim(k, table, ids) for k, table in enumerate(file.claim) if not is_blank(table)
        )
        sweeps = tuple(self._sweep(k) for k in range(len(file.sweep)))
        problems.raise_errors()
        warn_about_unused(file.model, list(self.scopes.values()), problems)
        return Paper(
            id=paper_id,
            title=file.title or paper_id,
            models=tuple(self.models.values()),
            examples=self.examples,
            claims=claims,
            definitions=tuple(built_definitions(scope) for scope in self.scopes.values()),
            omissions=tuple(Omission(table.id, table.reason, table.erratum) for table in file.omitted),
            sweeps=sweeps,
            source=file.source,
            text=problems.text,
            warnings=tuple(w.report(problems.file, "warning") for w in sorted(problems.warnings.values())),
        )

    def _model(self, sizes: Sizes) -> None:
        before = self.problems.count
        scope = model_scope(self.file, sizes, self.problems)
        if self.problems.count > before:  # with a name missing, every formula would complain
            self.problems.raise_errors()
        scope.model, places = read_model(self.file, scope, sizes, self.problems)
        if not self.problems.errors:
            warn_about_edges(scope.model, places, self.problems)
        self.scopes[sizes], self.models[sizes] = scope, scope.model

    def _shared_entries(self, scope: Scope, is_largest: bool) -> None:
        """Builds [define] and checks [conditions]. They may use names that only some claims declare."""
        waiting = []
        for name in scope.definitions:
            try:
                definition(scope, name)
            except FormulaError:
                waiting.append(name)
        # Faults are looked for at the largest size, since a member such as x_2 may exist only there.
        if not (waiting or self.file.conditions) or not is_largest:
            return
        wide = scope.child()
        ignored = Problems(self.problems.file, self.problems.text)  # each claim reports its own faults
        for k, table in enumerate(self.file.claim):
            for name in claim_scope(table, ("claim", k), scope, ignored)[0].kinds.keys() - wide.kinds.keys():
                wide.declare(name, Kind.VARIABLE, symbol(name))
        for name in waiting:
            with self.problems.at(("define",)):
                definition(wide, name)
        conditions = Conditions(wide, self.file.conditions, self.problems)
        for name in self.file.conditions:
            conditions.read_one(("conditions", name), name)

    def _example(self, name: str) -> None:
        table, key = self.file.example[name], ("example", name)
        chosen = narrowed(list(self.models), table.sizes, (*key, "sizes"), self.problems)
        if len(chosen) > 1:
            fixed = ", ".join(f"{size} = {value}" for size, value in chosen[-1])
            self.problems.error(key, f"the example `{name}` has no size", f"Add `sizes = {{ {fixed} }}`.")
        elif chosen:
            reader = ExampleReader(name, table, self.scopes[chosen[0]], self.models[chosen[0]], self.problems)
            if example := reader.read():
                self.examples[name] = example

    def _cited_example(self, name: str, key: Key) -> Example | None:
        if name not in self.file.example:
            remedy = suggestion(name, self.file.example) + f"Add [example.{name}]."
            self.problems.error((*key, "example"), f"there is no example `{name}`", remedy)
        return self.examples.get(name)

    def _sweep(self, position: int) -> SweepPlan:
        table, key = self.file.sweep[position], ("sweep", position)
        self._cited_example(table.example, key)
        if len(vary := tuple(listed(table.vary))) not in (1, 2):
            self.problems.error((*key, "vary"), "a sweep varies one or two names", 'Write "sigma=0.1:2:20".')
        return SweepPlan(table.example, vary, table.title)

    def _claim(self, position: int, table: ClaimTable, ids: set[str]) -> Claim:
        key, problems = ("claim", position), self.problems
        problems.claim = table.id
        chosen = narrowed(list(self.models), table.sizes, (*key, "sizes"), problems)
        example = None if table.example is None else self._cited_example(table.example, key)
        if example and chosen:
            if example.sizes not in chosen:
                problems.error((*key, "sizes"), "the example has another size", "Remove `sizes`.")
            chosen = [example.sizes]
        cases = (
            read_case(table, key, self.scopes[sizes], self.file.conditions, example, problems)
            for sizes in chosen
        )
        return Claim(
            id=table.id,
            statement=table.statement,
            cases=tuple(case for case in cases if case),
            title=table.title,
            note=table.note,
            expect=Verdict(table.expect) if table.expect else None,
            using=tuple(listed(table.using)),
            corrects=corrected_id(table, ids),
            ours=table.ours,
            line=problems.layout.line(key),
        )
