"""A TOML document against the schema. msgspec stops at the first fault, so each field is tried alone."""

from functools import cache
from typing import Any
from unicodedata import combining, normalize

import msgspec
from msgspec import inspect as types

from symbolic.parser.errors import suggestion
from theorems.reading.layout import Key
from theorems.reading.problems import Problems
from theorems.reading.schema import FORMAT, PaperFile

_DISPENSABLE = ("title", "note", "source", "expect", "claim", "format")
_SYNONYMS = {
    "hypotheses": "given",
    "assumptions": "assume",
    "assume": "given",
    "variables": "states",
    "species": "states",
    "params": "parameters",
    "constants": "parameters",
    "initial": "start",
    "parameters": "values",
    "name": "id",
    "hint": "lyapunov",
    "version": "format",
}


def paper_file(document: dict[str, Any], problems: Problems) -> PaperFile:
    """The typed file. Claims and examples that are beyond use are reported and left blank."""
    version = document.get("format", FORMAT)
    if type(version) is int and version != FORMAT:
        remedy = "Upgrade itocheck." if version > FORMAT else f"Write `format = {FORMAT}`."
        newer = "newer than" if version > FORMAT else "not"
        problems.error(
            ("format",), f"format {version} is {newer} the format {FORMAT} that is read here", remedy
        )
        problems.raise_errors()
    try:
        return msgspec.convert(document, PaperFile)
    except msgspec.ValidationError:
        usable = _repaired(document, _description(), (), problems)
    if usable is None:
        problems.raise_errors()
    return msgspec.convert(usable, PaperFile)


@cache
def _description() -> types.Type:
    return types.type_info(PaperFile)


def _bare(wanted: types.Type) -> types.Type:
    return wanted.type if isinstance(wanted, types.Metadata) else wanted


def _repaired(value: Any, wanted: types.Type, key: Key, problems: Problems) -> Any:
    """The value without its faulty parts, or None."""
    wanted = _bare(wanted)
    options = [_bare(option) for option in wanted.types] if isinstance(wanted, types.UnionType) else [wanted]
    for option in options:
        if isinstance(option, types.StructType) and isinstance(value, dict):
            return _table(value, option, key, problems)
        if isinstance(option, types.DictType) and isinstance(value, dict):
            entries = {k: _repaired(v, option.value_type, (*key, k), problems) for k, v in value.items()}
            return None if None in entries.values() else entries
        if isinstance(option, types.ListType) and isinstance(value, list):
            items = [_repaired(v, option.item_type, (*key, k), problems) for k, v in enumerate(value)]
            if key == ("claim",):  # blanks keep the positions of the others
                return [item or {"id": "", "statement": ""} for item in items]
            return None if None in items else items
        if (
            isinstance(option, types.LiteralType)
            and isinstance(value, str)
            and _keyword(value) in option.values
        ):
            return _keyword(value)
        if {types.StrType: str, types.IntType: int, types.BoolType: bool}.get(type(option)) is type(value):
            return value
    name = next(part for part in reversed(key) if isinstance(part, str))
    expected = " or ".join(dict.fromkeys(filter(None, map(_described, options))))
    words = [str(v) for option in options if isinstance(option, types.LiteralType) for v in option.values]
    remedy = suggestion(value, words) if isinstance(value, str) else ""
    if isinstance(value, str) and (value.isdigit() or value in ("true", "false")):
        remedy = "Remove the quotes."
    if key in (("claim",), ("omitted",), ("sweep",)):
        remedy = f"Start each with `[[{name}]]`, in double brackets."
    problems.error(key, f"{'an entry of ' * isinstance(key[-1], int)}`{name}` must be {expected}", remedy)
    return None


def _keyword(text: str) -> str:
    """The keyword in small plain letters, so that "Itô" is "ito"."""
    return "".join(c for c in normalize("NFKD", text).strip().lower() if not combining(c))


def _table(value: dict[str, Any], wanted: types.StructType, key: Key, problems: Problems) -> Any:
    fields = {field.name: field for field in wanted.fields}
    table, usable = {}, True
    for name, entry in value.items():
        meant = name if name in fields else _meant(name, [field for field in fields if field not in value])
        if meant != name:
            remedy = f"Did you mean `{meant}`?" if meant else f"The keys here are {', '.join(fields)}."
            problems.error((*key, name), f"unknown key `{name}`", remedy, on_key=True)
        if meant:  # read on as if it were spelt so, or whatever it declares would be missed everywhere
            problems.layout.misspelt[*key, meant] = name
            table[meant] = _repaired(entry, fields[meant].type, (*key, meant), problems)
            usable &= table[meant] is not None or meant in _DISPENSABLE
    for name, field in fields.items():
        if field.required and name not in table:
            owner = f"this `{[part for part in key if isinstance(part, str)][-1]}`" if key else "the file"
            problems.error(key, f"{owner} lacks `{name}`", "Add it." if key else "Add a [model] table.")
            usable = False
    return {name: entry for name, entry in table.items() if entry is not None} if usable else None


def _meant(name: str, free: list[str]) -> str | None:
    if _SYNONYMS.get(name) in free:
        return _SYNONYMS[name]
    return next((field for field in free if f"`{field}`" in suggestion(name, free)), None)


def _described(option: types.Type) -> str:
    if isinstance(option, types.LiteralType):
        return " or ".join(f'"{value}"' for value in option.values)
    if isinstance(option, types.ListType):
        return "a list"
    if isinstance(option, types.StructType | types.DictType):
        return "a table"
    names = {
        types.StrType: "text in quotes",
        types.BoolType: "true or false",
        types.IntType: "a whole number",
    }
    return {**names, types.FloatType: "a decimal"}.get(type(option), "")
