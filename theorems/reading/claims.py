"""What ties the claims of a file together: ids, citations and corrections."""

from graphlib import CycleError, TopologicalSorter

from symbolic.parser.errors import suggestion
from theorems.reading.declarations import entries
from theorems.reading.problems import Problems
from theorems.reading.schema import ClaimTable, PaperFile, listed


def is_blank(table: ClaimTable) -> bool:
    """Whether it stands in for a table whose faults are already reported."""
    return not table.id and not table.statement


def check_links(file: PaperFile, problems: Problems) -> None:
    places: dict[str, tuple[str, int]] = {}
    rows = [(("claim", k), t.id) for k, t in enumerate(file.claim) if not (is_blank(t) and problems.errors)]
    for key, name in [*rows, *((("omitted", k), table.id) for k, table in enumerate(file.omitted))]:
        places.setdefault(name, key)
        if not name.strip() or not name.isprintable():
            problems.error((*key, "id"), "an id is one line of visible text", 'Use one such as "thm-1".')
        elif places[name] != key:
            first = problems.layout.line((*places[name], "id"))
            problems.error(
                (*key, "id"), f"duplicate id `{name}`", f"It is first used on line {first}. Rename one."
            )
    if len(rows) < len(file.claim):
        return
    ids = {table.id for table in file.claim}
    for k, table in enumerate(file.claim):
        for place, cited in entries(("claim", k, "using"), table.using):
            if cited not in ids:
                problems.error(
                    place, f"no claim has the id `{cited}`", suggestion(cited, ids) + "Cite a claim."
                )
        if table.corrects is not None and (table.corrects not in places or table.corrects == table.id):
            remedy = suggestion(table.corrects, ids - {table.id}) + "Name the claim that this one repairs."
            problems.error(("claim", k, "corrects"), f"no other claim has the id `{table.corrects}`", remedy)
    try:
        TopologicalSorter({table.id: listed(table.using) for table in file.claim}).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        problems.error(
            (*places[circle[0]], "using"), f"circular citation: {' -> '.join(circle)}", "Break the circle."
        )


def corrected_id(table: ClaimTable, ids: set[str]) -> str | None:
    original = table.id.removesuffix("-corrected")
    return table.corrects or (original if original != table.id and original in ids else None)
