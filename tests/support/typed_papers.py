"""Small paper files, built from keyword arguments."""

import json

import pytest

from theorems.loader import PaperError, parse_paper

LOGISTIC = {
    "states": ["x"],
    "parameters": ["a", "b", "sigma"],
    "noises": ["W"],
    "equations": ["dx = x*(a - b*x) dt + sigma*x dW"],
}


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{toml(key)} = {toml(entry)}" for key, entry in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def table(header, entries):
    return "".join([f"{header}\n", *(f"{key} = {toml(value)}\n" for key, value in entries.items())])


def paper_text(*, claim=None, more="", **model):
    """The logistic model with these keys replaced, then `more`, then one claim."""
    claims = table("[[claim]]", {"id": "c", **claim}) if claim else ""
    return table("[model]", LOGISTIC | model) + more + "\n" + claims


def paper(**keys):
    return parse_paper(paper_text(**keys))


def model(**keys):
    return paper(**keys).models[0]


def case(statement, *, claim=None, **keys):
    return paper(claim={"statement": statement, **(claim or {})}, **keys).claims[0].cases[0]


def problems(text):
    with pytest.raises(PaperError) as caught:
        parse_paper(text)
    return caught.value.problems


def marked(problem):
    """The text above the carets."""
    line, carets = problem.excerpt.split("\n")
    return line[carets.index("^") : len(carets)]


def refusal(*, statement=None, claim=None, **keys):
    """The one problem of a file."""
    claim = {"statement": statement, **(claim or {})} if statement is not None else claim
    [problem] = problems(paper_text(claim=claim, **keys))
    return problem
