"""Files as editors save them: encodings, line ends, curly quotes, and LaTeX inside TOML strings."""

import codecs
import re
import tomllib
from decimal import Decimal
from typing import Any

from symbolic import limits
from symbolic.parser.notation import COMMAND_NAMES
from theorems.reading.layout import STRING
from theorems.reading.problems import PaperError, Problem, Problems, file_error, problem_at

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PROSE = ("title", "note", "source", "reason")
# Outside strings and comments, each of these can only be an editor's replacement for a TOML character.
_RETYPED = re.compile(
    rf"""\#[^\n]*|{STRING}"""
    r"""|(?P<double>[“”„«"][^"“”»\n]*["“”»])|(?P<single>[‘’‚'][^'‘’\n]*['‘’])"""
    r"""|(?P<space>[^\S\n\t ]|[\u200b\ufeff])|(?P<minus>[−–])""",
    re.DOTALL,
)
_MIXED_QUOTES = re.compile(r'"([^"“”\n]*)”(?=[ \t]*(?:[]},=#]|$))', re.MULTILINE)
# Read as Windows-1252, Cyrillic and East Asian text gives long runs of odd letters. Comments do no harm.
_NOT_WESTERN = re.compile(r"^[^#\n]*?((?:[^\0-\x7f\xa0·×][@-~]?){6}|[^\0-\x7f\xa0]{4})", re.MULTILINE)
_FENCE = re.compile(r"\A(\s*)```\w*[ \t]*(\n.*\n)```\s*\Z", re.DOTALL)  # pasted from Markdown
_BACKSLASH_REMEDY = "Put LaTeX in single quotes, as in '\\beta x', or double each backslash."


def too_large(file: str) -> PaperError:
    return file_error(file, f"the file is larger than the limit of {limits.FILE_BYTES} bytes", "Split it.")


def decode(data: bytes, file: str) -> tuple[str, Problem | None]:
    """The text, and a warning if its encoding had to be assumed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:  # the first characters are ASCII, so the zeros show the form
        zeros = [k for k, byte in enumerate(data[:4]) if byte == 0]
        forms = {(1, 3): "utf-16-le", (0, 2): "utf-16-be", (1, 2, 3): "utf-32-le", (0, 1, 2): "utf-32-be"}
        encoding = forms.get(tuple(zeros))
        if encoding is None:
            raise file_error(file, "this is not a text file", "A paper is a TOML file, saved as UTF-8.")
    try:
        return data.decode(encoding or "utf-8"), None
    except UnicodeDecodeError as error:
        if encoding:
            raise file_error(
                file, f"the file is marked as {encoding}, but is damaged", "Save it as UTF-8."
            ) from None
        if re.search(r"[^\0-\x7f]", data.decode("utf-8", "ignore")) and _is_mostly_utf8(data):
            text, at = data.decode("utf-8", "replace"), len(data[: error.start].decode())
            problem = problem_at(
                text,
                (at, at + 1),
                "this is not UTF-8, but another code page",
                "Retype it, and save as UTF-8.",
            )
            raise PaperError(file, (problem,)) from None
    text = data.decode("cp1252", "replace")
    if foreign := _NOT_WESTERN.search(text):
        message = "the file is not UTF-8, and its code page cannot be told"
        raise PaperError(file, (problem_at(text, foreign.span(1), message, "Save it as UTF-8."),))
    return text, Problem(0, 0, "the file is not UTF-8, and was read as Windows-1252", "Save it as UTF-8.")


def _is_mostly_utf8(data: bytes) -> bool:
    wide = [c for c in data.decode("utf-8", "replace") if not c.isascii()]
    return 2 * wide.count("\ufffd") <= len(wide)


def tidied(text: str) -> str:
    """The text with plain line ends and, unless it is TOML already, with an editor's typography undone."""
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    text = _FENCE.sub(r"\1\2", text)
    if text.isascii() or _is_toml(text):
        return text
    for candidate in (text, _MIXED_QUOTES.sub(r'"\1"', text)):
        if _is_toml(retyped := _RETYPED.sub(_retype, candidate)):
            return retyped
    return _RETYPED.sub(_retype, text)


def _retype(found: re.Match[str]) -> str:
    quote = {"double": '"', "single": "'"}.get(found.lastgroup or "")
    if quote:
        return quote + found[0][1:-1] + quote
    return {"space": " ", "minus": "-"}.get(found.lastgroup or "", found[0])


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _exact(literal: str) -> str:
    """A TOML float stays text, so that 0.1 is 1/10."""
    literal = literal.replace("_", "")
    power = re.search(r"[eE]([-+]?\d+)$", literal)
    return format(Decimal(literal), "f") if power and len(power[1]) < 4 else literal


def document(problems: Problems) -> dict[str, Any]:
    """The TOML document. Faults that leave none are raised at once."""
    text = problems.text
    try:
        parsed = tomllib.loads(text, parse_float=_exact)
    except tomllib.TOMLDecodeError as error:
        _explain(problems, str(error))
    except RecursionError:
        raise file_error(problems.file, "the file's brackets are nested too deeply") from None
    except ValueError:
        raise file_error(problems.file, f"a number may have at most {limits.DIGITS} digits") from None
    else:
        for key, (start, end) in problems.layout.values().items():
            if text[start] == '"' and (key[-1] not in _PROSE or "define" in key):
                _find_swallowed(problems, start, end)
            elif text[start:end].lstrip("+-") in ("inf", "nan"):
                problems.add((start, end), f"`{text[start:end]}` is not a finite number", "Give one.")
    problems.raise_errors()
    return parsed


def _find_swallowed(problems: Problems, start: int, end: int) -> None:
    """In double quotes, TOML reads the \\b of \\beta as a backspace, and rejects the \\s of \\sigma."""
    for escape in re.compile(r"\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[ \t]*\n|([A-Za-z]+|.))").finditer(
        problems.text, start, end
    ):
        name = escape[1]
        if name and name not in '\\"' and (name[0] not in "nrt" or name in COMMAND_NAMES):
            message = f"inside double quotes, TOML takes the backslash of `\\{name}` for an escape"
            problems.add(escape.span(), message, _BACKSLASH_REMEDY)
            return


def _explain(problems: Problems, complaint: str) -> None:
    text = problems.text
    place = re.search(r" \(at (?:line (\d+), column (\d+)|end of document)\)$", complaint)
    cause = complaint[: place.start()] if place else complaint
    at = len(text.rstrip())
    if place and place[1]:
        at = sum(len(line) + 1 for line in text.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1
    if "Unescaped" in cause or "hex value" in cause:
        for found in re.finditer(rf"\#[^\n]*|({STRING})", text, re.DOTALL):
            if found[0][0] == '"':
                _find_swallowed(problems, *found.span())
        if problems.errors:
            return
    before, after = text[:at].rpartition("\n")[2], text[at:].partition("\n")[0]
    remedy = "Check the quotes, commas and brackets here."
    if (
        decimal := re.search(r"(\d+),$", before)
        if after[:1].isdigit()
        else re.search(r"(\d+),\d+\s*$", before)
    ):
        remedy = f"A decimal is written with a point: `{decimal[1]}.5`, not `{decimal[1]},5`."
    elif re.search(r"\d$", before) and re.match(r",\d", after):
        remedy = "A decimal is written with a point: `1.5`, not `1,5`."
    elif "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
        remedy = "A key or table is given twice. Each claim starts with `[[claim]]`, in double brackets."
    elif "{" in before and after.strip()[:1] in ("", "}"):
        remedy = "A table in braces stays on one line, and has no comma before its `}`."
    elif not after[:1].isascii():
        remedy = 'A key with a letter outside ASCII needs quotes, as in `"σ" = 1`.'
    elif "Invalid value" in cause or re.match(r"\s*[-+*/^(.]", after):
        remedy = 'Names and formulas need quotes, as in "3/10". A number starts with a digit: 0.5.'
    problems.add((at, at + 1), f"this is not valid TOML: {cause[:1].lower()}{cause[1:]}", remedy)
