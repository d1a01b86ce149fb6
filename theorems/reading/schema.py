"""The keys of a paper file. The loader and the JSON Schema for editors both come from these types."""

from typing import Annotated, Any, Literal, TypeAlias

import msgspec
from msgspec import Meta, Struct

FORMAT = 1

Texts: TypeAlias = list[str] | str
Value: TypeAlias = int | float | str  # the loader keeps a TOML float as its text


def _about(description: str) -> Meta:
    return Meta(description=description)


class Table(Struct, forbid_unknown_fields=True, kw_only=True):
    pass


class ModelTable(Table, kw_only=True):
    """The equations, and the names in them."""

    states: Annotated[Texts, _about('The unknowns, such as "x" or the family "x_i".')]
    equations: Annotated[Texts, _about('One for each state: "dx = x*(a - b*x) dt + sigma*x dW".')]
    parameters: Annotated[Texts, _about("Real constants.")] = []
    noises: Annotated[Texts, _about("Brownian motions.")] = []
    functions: Annotated[Texts, _about('Bounded coefficients, such as "a(t)" or "gamma(t, z)".')] = []
    jumps: Annotated[dict[str, Literal["compensated", "raw"]], _about("Poisson measures with mark z.")] = {}
    calculus: Annotated[Literal["ito", "stratonovich"], _about("How the equations are read.")] = "ito"
    assume: Annotated[Texts, _about('Standing conditions, such as "a, b > 0".')] = []
    domain: Annotated[Texts | None, _about("Where the states live. Default: each is positive.")] = None
    correlation: Annotated[dict[str, Value], _about('Such as { "W1, W2" = "rho" }.')] = {}
    sizes: Annotated[dict[str, list[int] | int], _about("The sizes of a family: { n = [1, 2, 3] }.")] = {}
    indices: Annotated[dict[str, str], _about('Indices and their ranges: { i = "1..n" }.')] = {}


class JumpTable(Table, kw_only=True):
    """The law of one jump measure."""

    rate: Annotated[Value, _about("Jumps per unit of time.")]
    mark: Annotated[Value, _about("A constant, uniform(low, high), normal(mean, sd) or exponential(rate).")]


class ExampleTable(Table, kw_only=True):
    """Values for the model."""

    values: Annotated[dict[str, Value], _about("For each parameter and function.")] = {}
    start: Annotated[dict[str, Value], _about("For each state.")] = {}
    jumps: Annotated[dict[str, JumpTable], _about("For each jump measure.")] = {}
    sizes: Annotated[dict[str, int], _about("The member of the family: { n = 2 }.")] = {}
    title: str = ""
    note: str = ""


class ClaimTable(Table, kw_only=True):
    """One statement about the model."""

    id: Annotated[str, _about("Unique in the file.")]
    statement: Annotated[str, _about('Such as "L[log(x)] = r - b*x" or "global".')]
    title: str = ""
    note: str = ""
    for_all: Annotated[Texts, _about("Further real symbols.")] = []
    given: Annotated[Texts, _about("Hypotheses, or names from [conditions].")] = []
    exists: Annotated[Texts, _about('Constants, each perhaps with a condition: "c > 0".')] = []
    define: Annotated[dict[str, Value], _about("Formulas for this claim alone.")] = {}
    absent: Annotated[Texts, _about("States held at 0.")] = []
    example: Annotated[str | None, _about("Make the claim about this example only.")] = None
    lyapunov: Annotated[Texts, _about("Functions that the proof may use.")] = []
    expect: Annotated[
        Literal["proved", "refuted", "supported", "contradicted", "unknown"] | None,
        _about("The verdict that CI insists on."),
    ] = None
    sizes: Annotated[dict[str, list[int] | int], _about("The sizes that the claim covers.")] = {}
    using: Annotated[Texts, _about("Ids of claims to cite as steps.")] = []
    corrects: Annotated[str | None, _about("The id of the claim that this one repairs.")] = None
    ours: Annotated[bool, _about("An addition to the source, not a transcription of it.")] = False


class OmittedTable(Table, kw_only=True):
    """A statement of the source that the language cannot express."""

    id: str
    reason: str
    erratum: Annotated[bool, _about("The source is wrong here.")] = False


class SweepTable(Table, kw_only=True):
    """A map of verdicts and outcomes over one or two parameters."""

    example: Annotated[str, _about("The example that gives the other values.")]
    vary: Annotated[Texts, _about('One or two entries such as "sigma=0.1:2:20".')]
    title: str = ""


class PaperFile(Table, kw_only=True):
    """An itocheck paper: a model, and the claims made about it."""

    format: Annotated[int, _about("The version of the file format: 1.")] = FORMAT
    title: str = ""
    source: Annotated[str, _about("A citation.")] = ""
    model: ModelTable
    define: Annotated[dict[str, Value], _about("Named formulas, which may use each other.")] = {}
    conditions: Annotated[dict[str, Texts], _about("Named lists of conditions.")] = {}
    example: dict[str, ExampleTable] = {}
    claim: list[ClaimTable] = []
    omitted: list[OmittedTable] = []
    sweep: list[SweepTable] = []


def listed(texts: Texts) -> list[str]:
    return [texts] if isinstance(texts, str) else texts


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a paper file."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **msgspec.json.schema(PaperFile)}
