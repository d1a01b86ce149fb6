"""The reference page must agree with the loader."""

import re
from pathlib import Path

import msgspec
import pytest
import sympy as sp
from typed_papers import model

from symbolic import limits
from theorems.loader import parse_paper
from theorems.reading import schema

PAGE = (Path(__file__).parents[3] / "docs" / "file-format.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_its_files_load_without_warnings():
    papers = [parse_paper(text) for text in blocks("toml")]
    assert [(len(paper.claims), paper.warnings) for paper in papers] == [(1, ()), (1, ())]


def test_its_equations_are_the_same():
    models = [model(equations=[line]) for line in blocks("text")[0].splitlines()]
    assert len({tuple(map(sp.expand, read.coefficients)) for read in models}) == 1


@pytest.mark.parametrize("table", schema.Table.__subclasses__())
def test_it_names_every_key(table):
    missing = [
        f.name
        for f in msgspec.structs.fields(table)
        if not re.search(rf"(?m)(^|[`\[ ]){f.name}[`\] .]", PAGE)
    ]
    assert missing == []


def test_it_states_the_limits():
    stated = re.findall(r"\| ([\d,]+)[\w ]* \|", PAGE.partition("## Limits")[2])
    enforced = [value for name, value in vars(limits).items() if name.isupper()]
    assert [int(number.replace(",", "")) for number in stated] == enforced
