"""Where each key and value of a valid TOML document stands. tomllib keeps no positions."""

import re
import tomllib
from functools import cached_property
from typing import TypeAlias

Key: TypeAlias = tuple[str | int, ...]
Span: TypeAlias = tuple[int, int]

STRING = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*\''''
_TOKEN = re.compile(rf"""\#[^\n]*|({STRING}|[][{{}}=,]|[^][{{}}=,\s"'\#]+)""", re.DOTALL)
_CHARACTER = re.compile(r"(\\[ \t]*\n\s*)|\\u.{4}|\\U.{8}|\\.|.", re.DOTALL)


class Layout:
    def __init__(self, text: str) -> None:
        self.text = text
        self.misspelt: dict[Key, str] = {}  # what was typed for the last part of a key

    @cached_property
    def _places(self) -> "_Walk":
        return _Walk(self.text)

    def line(self, key: Key) -> int:
        return self.text.count("\n", 0, self.span(key)[0]) + 1

    def key_span(self, key: Key) -> Span:
        return self._places.keys.get(key) or self.span(key)

    def span(self, key: Key, inside: Span | None = None) -> Span:
        """Of the value at `key`, or of the characters `inside` that string, or of the nearest table."""
        values = self._places.values
        key = tuple(self.misspelt.get(key[: k + 1], part) for k, part in enumerate(key))
        while key and key not in values:
            key, inside = key[:-1], inside if key[-1] == 0 else None  # a lone string may stand for a list
        start, end = values.get(key, (0, 1))
        if inside is None or self.text[start : start + 1] not in ("'", '"'):
            return start, end
        characters = self._characters(start, end)
        if not 0 <= inside[0] < inside[1] <= len(characters):
            return start, end
        return characters[inside[0]][0], characters[inside[1] - 1][1]

    def values(self) -> dict[Key, Span]:
        """Of every value. Tables that only a header or a dotted key makes are left out."""
        return {key: span for key, span in self._places.values.items() if span != self._places.keys.get(key)}

    def _characters(self, start: int, end: int) -> list[Span]:
        """Where each character of a string's value was typed."""
        quote = self.text[start]
        width = 3 if self.text.startswith(quote * 3, start) else 1
        first = start + width + (width == 3 and self.text[start + 3] == "\n")
        if quote == "'":
            return [(k, k + 1) for k in range(first, end - width)]
        return [found.span() for found in _CHARACTER.finditer(self.text, first, end - width) if not found[1]]


class _Walk:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [found for found in _TOKEN.finditer(text) if found[1]]
        self.at = 0
        self.keys: dict[Key, Span] = {}
        self.values: dict[Key, Span] = {}
        self.counts: dict[Key, int] = {}  # of each array of tables so far
        table: Key = ()
        while self.at < len(self.tokens):
            if self.peek() == "[":
                table = self.header()
            else:
                self.pair(table)

    def peek(self) -> str:
        return self.tokens[self.at][0] if self.at < len(self.tokens) else ""

    def name(self) -> tuple[list[str], Span]:
        first = self.at
        while self.peek() not in ("=", "]", ""):
            self.at += 1
        span = self.tokens[first].start(), self.tokens[self.at - 1].end()
        typed = self.text[slice(*span)]
        if re.fullmatch(r"[\w.-]+", typed):
            return typed.split("."), span
        parts, nested = [], tomllib.loads(f"{typed} = 0")
        while isinstance(nested, dict):
            [(part, nested)] = nested.items()
            parts.append(part)
        return parts, span

    def header(self) -> Key:
        brackets = 2 if self.tokens[self.at + 1][0] == "[" else 1
        self.at += brackets
        parts, span = self.name()
        self.at += brackets
        key: Key = ()
        for k, part in enumerate(parts, 1):
            key = self.note((*key, part), span)
            if brackets == 2 and k == len(parts):
                self.counts[key] = self.counts.get(key, 0) + 1
            if key in self.counts:
                key = self.note((*key, self.counts[key] - 1), span)
        return key

    def note(self, key: Key, span: Span) -> Key:
        self.keys.setdefault(key, span)
        self.values.setdefault(key, span)
        return key

    def pair(self, key: Key) -> None:
        parts, span = self.name()
        for part in parts:
            key = self.note((*key, part), span)
        self.at += 1
        self.value(key)

    def value(self, key: Key) -> None:
        opening = self.tokens[self.at]
        self.at += 1
        closing = {"[": "]", "{": "}"}.get(opening[0])
        if closing is None and re.fullmatch(r"\d{4}-\d\d-\d\d", opening[0]) and ":" in self.peek()[:3]:
            self.at += 1  # a date, a space and a time are one value
        count = 0
        while closing and self.peek() not in (closing, ""):
            if self.peek() == ",":
                self.at += 1
            elif closing == "]":
                self.value((*key, count))
                count += 1
            else:
                self.pair(key)
        self.at += bool(closing)
        self.values[key] = opening.start(), self.tokens[self.at - 1].end()
