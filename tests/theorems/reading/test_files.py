"""Files as editors save them, and the report on a broken one."""

import json
import pickle
from pathlib import Path

import pytest
from typed_papers import marked, paper, paper_text, problems, refusal

from symbolic import limits
from theorems.bundled import bundled_ids, find_paper
from theorems.loader import PaperError, load_paper, parse_paper
from theorems.reading.schema import json_schema

ROOT = Path(__file__).parents[3]
SAMPLE = (ROOT / "examples" / "seasonal-jumps.toml").read_text(encoding="utf-8").replace("^2", "²")


def meaning(loaded):
    examples = [(e.values, e.start, e.laws) for e in loaded.examples.values()]
    return loaded.models[0].coefficients, examples, [(c.line, c.cases[0].statements) for c in loaded.claims]


def curled(text, opening, closing):
    first, *pieces = text.split('"')
    return first + "".join((opening, closing)[k % 2] + piece for k, piece in enumerate(pieces))


SAVED = {
    **{
        name: SAMPLE.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "big-endian mark": ("\ufeff" + SAMPLE).encode("utf-16-be"),
    "CRLF": SAMPLE.replace("\n", "\r\n").encode("utf-16"),
    "capitals": SAMPLE.replace('"proved"', '"Proved"').replace('"raw"', '"RAW"').encode(),
    "CR": SAMPLE.replace("\n", "\r").encode(),
    "curly": curled(SAMPLE, "“", "”").encode("cp1252"),
    "curly single": curled(SAMPLE, "‘", "’").encode(),
    "German quotes": curled(SAMPLE, "„", "“").encode(),
    "half curly": curled(SAMPLE, '"', "”").encode(),
    "no-break spaces": SAMPLE.replace(" ", "\u00a0").encode(),
    "minus signs": SAMPLE.replace("-0.5", "−0.5").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_form_means_the_same(tmp_path, form):
    (path := tmp_path / "my paper.toml").write_bytes(SAVED[form])
    loaded = load_paper(path)
    assert (loaded.id, loaded.path) == ("my paper", path)
    assert meaning(loaded) == meaning(parse_paper(SAMPLE))
    assert any("Windows-1252" in warning for warning in loaded.warnings) == (form in ("cp1252", "curly"))


def test_a_markdown_fence_and_a_comment_in_any_code_page_do_no_harm(tmp_path):
    (path := tmp_path / "a.toml").write_bytes(f"```toml\n# Хищник\n{paper_text()}```\n".encode("cp1251"))
    assert load_paper(path).models == paper().models


def test_curly_quotes_inside_a_string_are_kept():
    assert parse_paper('title = "The “big” one"\n' + paper_text()).title == "The “big” one"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ('title = "Хищник и жертва"'.encode("cp1251"), "code page"),
        ('title = "捕食者と被食者の表"'.encode("cp932"), "code page"),
        (b"", "lacks `model`"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a text file"),
        (b"\xff\xfea", "damaged"),
        ("# σ σ σ ".encode() + b"\xb2", "not UTF-8"),
        (b"#" * (limits.FILE_BYTES + 1), "larger than the limit"),
        (b"a = " + b"[" * 100_000, "nested too deeply"),
        (b"a = " + b"1" * 10_000, "at most 1000 digits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file(tmp_path, data, cause):
    (path := tmp_path / "bad.toml").write_bytes(data)
    with pytest.raises(PaperError, match=cause):
        load_paper(path)


def test_finding_a_paper(tmp_path):
    assert find_paper(bundled_ids()[0]).id == bundled_ids()[0]
    with pytest.raises(PaperError, match="Did you mean `dung`"):
        find_paper("dugn")
    for path in (tmp_path, tmp_path / "missing.toml"):
        with pytest.raises(PaperError, match="cannot read the file"):
            find_paper(path)


@pytest.mark.parametrize(
    "command", ["\\beta", "\\frac", "\\tau", "\\rho", "\\nu", "\\sigma", "\\upsilon", "\\,"]
)
def test_a_backslash_in_double_quotes_is_explained(command):
    [problem] = problems(paper_text(more=f'[define]\nr = "a {command} b"'))
    assert marked(problem) == command
    assert "single quotes" in problem.remedy


def test_real_escapes_are_left_alone():
    loaded = paper(more='[define]\nr = """\n  a\\n+ \\u03c3 \\\n  + \\\\sigma"""')
    assert str(loaded.definitions[0]["r"]) == "a + 2*sigma"


BROKEN = """\
titel = "Faults"
[model]
states = ["x"]
parameters = ["a", "sigma"]
noises = ["W"]
equations = [
  # a "comment" with [brackets]
  "dx = a*x + sigma*x dW",
]

[[claim]]
id = "one"
expect = "prooved"
statement = '''
L[x] <=
   sigam + q'''

[[claim]]
id = "one"
statement = "\\u03c3 \\\\le 1/2x"

[[claim]]
id = "three"
statment = "global"
"""


def test_every_fault_is_reported_at_once_in_its_place():
    found = [(problem.line, marked(problem)) for problem in problems(BROKEN)]
    assert found == [
        (1, "titel"),
        (8, "a*x"),
        (13, '"prooved"'),
        (16, "sigam"),
        (16, "q"),
        (19, '"one"'),
        (20, "1/2x"),
        (24, "statment"),
    ]


def test_the_report():
    with pytest.raises(PaperError) as caught:
        parse_paper(paper_text(claim={"statement": "L[x] <= sigam"}), "mine")
    assert str(pickle.loads(pickle.dumps(caught.value))) == (
        "mine.toml:9:22: error: `sigam` is not declared\n"
        '    9 | statement = "L[x] <= sigam"\n'
        "      |                      ^^^^^\n"
        "  Did you mean `sigma`? Declare it under [model], or define it."
    )


def test_a_misspelt_key_hides_no_other_fault():
    text = paper_text(claim={"statement": "q > 0", "gven": ["a > 0"]}).replace("parameters", "paramters")
    assert [marked(problem) for problem in problems(text)] == ["paramters", "q", "gven"]


@pytest.mark.parametrize(
    ("text", "cause", "remedy"),
    [
        ("format = 2\nnovelty = 1", "format 2 is newer", "Upgrade"),
        ('format = "1"\n' + paper_text(), "a whole number", "Remove the quotes"),
        (paper_text(calculus="strat"), '"ito" or "stratonovich"', ""),
        (paper_text(states=[1]), "an entry of `states` must be text", ""),
        (paper_text(more="[claim]\nid = 'a'"), "must be a list", "[[claim]]"),
        (paper_text(more="[[claim]]\nid = 'a'"), "lacks `statement`", ""),
        (paper_text(more="[define]\nr = 1,5"), "not valid TOML", "with a point"),
        (paper_text(more="[define]\nr = a - b"), "not valid TOML", "need quotes"),
        (paper_text(more="[define]\nr = 1/5"), "not valid TOML", "need quotes"),
        (paper_text(more="[define]\nr = .5"), "not valid TOML", "starts with a digit"),
        (paper_text(more="[define]\nρ = 1"), "not valid TOML", "outside ASCII needs quotes"),
        (paper_text(more="[example.e]\nstart = {\nx = 1 }"), "not valid TOML", "one line"),
        (paper_text(more="[example.e]\nstart = { x = 0,5 }"), "not valid TOML", "with a point"),
        (paper_text(more="[model]"), "not valid TOML", "given twice"),
        (paper_text(parameters=["a", "b", "sigma", "x"]), "already a state", ""),
        (paper_text(parameters=["t"]), "reserved", ""),
        (paper_text(parameters=["a b"]), "not a name", ""),
        (paper_text(parameters=["a(t)"]), "not a constant", "`functions`"),
        (paper_text(functions=["f(x)"]), "not a function of t and z", "[define]"),
        (paper_text(domain=["a > 0"]), "names no state", "`assume`"),
        (paper_text(domain=["x > t"]), "cannot contain time", ""),
        (paper_text(correlation={"W": 0.5}), "not a pair", ""),
        (paper_text(states=[f"x{k}" for k in range(51)]), "limit of 50 states", ""),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_faulty_file(text, cause, remedy):
    [problem] = problems(text)
    assert cause in problem.message
    assert remedy in problem.remedy


def test_a_report_holds_no_control_characters():
    problem = refusal(parameters=["a\x1b[2Jb"])
    assert "\x1b" not in problem.report("file")


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"equations": ["dx = (a - b x) dt + sigma dW"]}, "noise W does not vanish at the edge of `x > 0`"),
        ({"domain": ["0 < x < b"]}, "noise W does not vanish at the edge of `x < b`"),
        ({"equations": ["dx = b dt + sigma x dW + a x dN"], "jumps": {"N": "raw"}}, "jump of N may leave"),
        ({"parameters": ["a", "b", "sigma", "c"], "assume": ["c > 0"]}, "`c` is never used"),
        ({"noises": ["W", "B"]}, "`dB` is in no equation"),
    ],
)
def test_warnings(keys, warning):
    [found] = paper(**keys).warnings
    assert warning in found
    assert found.startswith("paper.toml:")


@pytest.mark.parametrize(
    "keys",
    [
        {"equations": ["dx = (a - b x) dt + sigma dW"], "domain": []},
        {"equations": ["dx = a dt + sigma sqrt(x)(b - x) dW"], "domain": ["0 < x < b"]},
        {"equations": ["dx = b dt + sigma x dW + a x dN"], "jumps": {"N": "raw"}, "assume": ["a > -1"]},
        {"parameters": ["a", "b", "sigma", "c"], "claim": {"statement": "c > 0"}},
    ],
)
def test_no_warning(keys):
    assert paper(**keys).warnings == ()


def test_the_published_schema_is_current():
    assert json.loads((ROOT / "docs" / "paper.schema.json").read_text(encoding="utf-8")) == json_schema()
