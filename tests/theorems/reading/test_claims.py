import pytest
import sympy as sp
from typed_papers import case, paper, paper_text, problems, refusal, table

from symbolic.conditions import AnyOf, compare
from symbolic.operators import Generator
from symbolic.symbols import symbol
from theorems.paper import Omission, SweepPlan
from theorems.results import Verdict

x, a, b, p, c, K, sigma = map(symbol, ["x", "a", "b", "p", "c", "K", "sigma"])
NAMED = '[conditions]\nH1 = ["a, b > 0"]\nH2 = ["H1", "p > 0"]\n"low-noise" = "sigma < 1"\n'
P = {"for_all": ["p"]}


def claims(*tables):
    return "".join(table("[[claim]]", {"statement": "global", **entries}) for entries in tables)


def test_symbols_and_their_conditions():
    read = case("c x^p <= K", claim={"for_all": "0 < p < 1", "exists": ["K", "0 < c < a"]})
    assert (read.for_all, read.exists) == ((p,), (K, c))
    assert [h.text for h in read.given] == ["0 < p", "p < 1"]
    assert read.exists_conditions == (compare(0, "<", c), compare(c, "<", a))


def test_definitions_are_expanded_and_also_kept_for_display():
    read = case("L[V] <= r", claim={"define": {"V": "x + r"}}, more='[define]\nr = "s/2"\ns = 0.2')
    assert read.statements == (compare(Generator(x + sp.Rational(1, 10)), "<=", sp.Rational(1, 10)),)
    assert read.written == (compare(Generator(symbol("V")), "<=", symbol("r")),)
    assert set(read.definitions) == {"r", "s", "V"}


def test_a_shared_definition_may_use_the_names_of_a_claim():
    loaded = paper(
        claim={"statement": "V > 0", "define": {"k": "2"}, **P}, more='[define]\nV = "k x^p"\nr = "a"'
    )
    assert loaded.claims[0].cases[0].statements == (compare(2 * x**p, ">", 0),)
    assert loaded.definitions == ({"r": a},)
    lacking = '[define]\nV = "x^p"\n' + claims({"id": "other", **P})
    problem = refusal(statement="V > 0", more=lacking)
    assert "`p` is not declared" in problem.message
    assert "claim `c`" in problem.remedy


def test_a_claim_that_redefines_a_name_changes_what_depends_on_it():
    shared = '[define]\nk = "1"\nV = "k x"\n' + claims({"id": "other", "statement": "V > 0"})
    other, own = paper(claim={"statement": "V > 0", "define": {"k": "2"}}, more=shared).claims
    assert other.cases[0].statements == (compare(x, ">", 0),)
    assert own.cases[0].statements == (compare(2 * x, ">", 0),)


def test_named_conditions():
    read = case("H2", claim={"given": ["H2", "H1", "low-noise", "H1 or a = 0"], **P}, more=NAMED)
    assert [(h.text, h.group) for h in read.given[:4]] == [
        ("a > 0", "H2"),
        ("b > 0", "H2"),
        ("p > 0", "H2"),
        ("sigma < 1", "low-noise"),
    ]
    assert isinstance(read.given[4].condition, AnyOf)
    assert read.statements == (compare(a, ">", 0), compare(b, ">", 0), compare(p, ">", 0))


def test_links_between_claims():
    more = claims(
        {"id": "a", "expect": "refuted"}, {"id": "a-corrected", "ours": True}, {"id": "b-corrected"}
    )
    more += claims({"id": "d", "corrects": "a", "using": ["a-corrected"]})
    more += table("[[omitted]]", {"id": "e", "reason": "why", "erratum": True})
    loaded = paper(more=more)
    assert [claim.corrects for claim in loaded.claims] == [None, "a", None, "a"]
    assert (loaded.claim("a").expect, loaded.claim("a").line) == (Verdict.REFUTED, 6)
    assert (loaded.claim("d").using, loaded.claim("a-corrected").ours) == (("a-corrected",), True)
    assert loaded.omissions == (Omission("e", "why", erratum=True),)


def test_a_sweep_names_an_example():
    example = "[example.e]\nvalues = { a = 1, b = 1, sigma = 1 }\nstart.x = 1\n"
    sweep = table("[[sweep]]", {"example": "e", "vary": "a=0:1:3"})
    assert paper(more=example + sweep).sweeps == (SweepPlan("e", ("a=0:1:3",)),)
    assert "no example `e`" in refusal(more=sweep).message


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (claims({"id": "a"}, {"id": "a"}), "duplicate id `a`"),
        (claims({"id": " "}), "visible text"),
        (claims({"id": "a", "using": ["b"]}), "no claim has the id `b`"),
        (claims({"id": "a", "using": ["b"]}, {"id": "b", "using": ["a"]}), "circular citation"),
        (claims({"id": "a", "corrects": "a"}), "no other claim"),
        (claims({"id": "a", "example": "calm"}), "no example `calm`"),
        (claims({"id": "a", "for_all": ["a"]}), "already a parameter"),
        (claims({"id": "a", "exists": ["a > 0"]}), "no new name"),
        (claims({"id": "a", "for_all": ["p"], "exists": ["p > 0"]}), "no new name"),
        (claims({"id": "a", "exists": ["c < sigam"]}), "`c` and `sigam` cannot both be new"),
        (claims({"id": "a", "exists": ["K"], "statement": "x <= K(a)"}), "ambiguous"),
        (claims({"id": "a", "exists": ["K > x"]}), "cannot contain a state"),
        (claims({"id": "a", "exists": ["K"], "given": ["K > 0"]}), "`exists` constant"),
        (claims({"id": "a", "given": ["lim[x] = 0"]}), "limit of a state"),
        (claims({"id": "a", "lyapunov": ["E[x]"]}), "a hint cannot"),
        (claims({"id": "a", "define": {"unused": "q"}}), "`q` is not declared"),
        ('[define]\nr = "s + 1"\ns = "2r"', "circular definition: r -> s -> r"),
        ('[define]\na = "1"', "already a parameter"),
        ('[conditions]\nH = ["G"]\nG = ["H"]', "circular"),
        ('[conditions]\nH = ["q > 0"]', "`q` is not declared"),
    ],
)
def test_a_faulty_claim(more, cause):
    assert cause in refusal(more=more).message


def test_a_circle_through_a_faulty_id():
    messages = [problem.message for problem in problems(paper_text(more=claims({"id": "", "using": [""]})))]
    assert messages == ["an id is one line of visible text", "circular citation:  -> "]


def test_a_long_chain_of_definitions_is_refused():
    chain = "\n".join(f'f{k} = "f{k + 1}"' for k in range(500))
    assert "limit" in problems(paper_text(more=f'[define]\n{chain}\nf500 = "x"'))[0].message
