import pytest
import sympy as sp
from typed_papers import case, model, paper, refusal

from symbolic.conditions import compare
from symbolic.statements import Property
from symbolic.symbols import symbol
from theorems.loader import PaperError, parse_formula

FAMILY = {
    "sizes": {"n": [1, 2, 3]},
    "indices": {"i": "1..n", "j": "1..n"},
    "states": ["x_i"],
    "parameters": ["b_i", "a_ij"],
    "noises": ["W_i"],
    "equations": ["dx_i = x_i*F_i dt + x_i dW_i"],
    "more": '[define]\nF_i = "b_i + sum[a_ij*x_j, j]"\n',
}
x1, x2, x3, b1, b2 = map(symbol, ["x_1", "x_2", "x_3", "b_1", "b_2"])


def a(i, j):
    return symbol(f"a_{i}{j}")


def with_more(text):
    return FAMILY | {"more": FAMILY["more"] + text}


def test_a_model_and_a_case_for_each_size():
    loaded = paper(claim={"statement": "permanent[x_i]"}, **FAMILY)
    assert [m.sizes for m in loaded.models] == [(("n", 1),), (("n", 2),), (("n", 3),)]
    two = loaded.models[1]
    assert two.drift[1] == x2 * (b2 + a(2, 1) * x1 + a(2, 2) * x2)
    assert two.diffusion == ((x1, 0), (0, x2))
    assert loaded.claims[0].cases[1].statements == (Property("permanent", x1), Property("permanent", x2))
    assert loaded.warnings == ()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum[i*x_i, i]/n", (x1 + 2 * x2) / 2),
        ("prod[x_i, i] + x_n + x1", x1 * x2 + x2 + x1),
        ("sum[a_ij, i, j, i != j]", a(1, 2) + a(2, 1)),
        ("sum[a_ji, i, j, i < j and j > 1]", a(2, 1)),
        ("sum[a_ii + a_i1, i]", 2 * a(1, 1) + a(2, 2) + a(2, 1)),
        ("sum[a_{i,i+1}, i, i < n]", a(1, 2)),
        ("sum[sum[x_i, i], i]", 2 * (x1 + x2)),
        ("max[b_i, i]", sp.Max(b1, b2)),
        ("sum[F_j - b_j, j, j = 2]", a(2, 1) * x1 + a(2, 2) * x2),
        (r"\sum_{j=1}^{n} a_{1j}x_j + 1", a(1, 1) * x1 + a(1, 2) * x2 + 1),
        (r"\sum_{i=2}^n b_ix_i^{-1}", b2 / x2),
        (r"\sum_i\sum_{j \ne i} a_{ij}", a(1, 2) + a(2, 1)),
        (r"\sum_{i,j=1}^n a_{ij}", a(1, 1) + a(1, 2) + a(2, 1) + a(2, 2)),
        (r"\min_{1 \le i \le n} b_i", sp.Min(b1, b2)),
        ("∏ᵢ xᵢ²", x1**2 * x2**2),
    ],
)
def test_binders(text, expected):
    loaded = paper(**FAMILY)
    assert sp.expand(parse_formula(loaded, text, loaded.models[1]).function - expected) == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x_i", "free index"),
        ("x_3", "not declared"),
        ("sum[x_{i+1}, i]", "`x_3` is not declared"),
        (r"\sum_{i=0}^n i", "leave the range"),
        ("sum[x_i, i, b_i > 0]", "only indices"),
        ("max[x_i, i, i > n]", "ranges over nothing"),
        ("sum[x_1]", "needs an index"),
    ],
)
def test_a_faulty_use_of_an_index(text, cause):
    loaded = paper(**FAMILY)
    with pytest.raises(PaperError, match=cause):
        parse_formula(loaded, text, loaded.models[1])


def test_a_free_index_means_for_each():
    loaded = paper(assume=["a_ij >= 0 for i != j", "b_i > 0"], **FAMILY)
    assert [h.text for h in loaded.models[1].assume] == ["a_12 >= 0", "a_21 >= 0", "b_1 > 0", "b_2 > 0"]


def test_a_food_chain_with_correlated_noise():
    chain = model(
        indices={"i": "1..3", "j": "1..3"},
        states=["x_i"],
        parameters=["a_ij"],
        noises=["W_i"],
        correlation={"W_i, W_j": "a_ij"},
        equations=["dx_1 = sum[x_j dW_j, j]", "dx_i = x_i x_{i-1} dt for i > 1"],
    )
    assert chain.drift == (0, x1 * x2, x2 * x3)
    assert chain.diffusion[0] == (x1, x2, x3)
    assert chain.correlation[2] == (a(1, 3), a(2, 3), 1)


def test_a_member_is_not_a_greek_letter():
    loaded = paper(**FAMILY | {"parameters": ["b_i", "a_ij", "xi"]})
    assert parse_formula(loaded, "sum[xi*x_i, i]").function == symbol("xi") * x1
    with pytest.raises(PaperError, match="not declared"):
        parse_formula(paper(**FAMILY), "sum[ξ, i]")


def test_sizes_of_two_digits_keep_members_apart():
    large = paper(**FAMILY | {"sizes": {"n": 11}}).models[0]
    assert len(set(large.parameters)) == 11 + 121
    assert large.drift[0].has(symbol("a_1_11"))
    assert not large.drift[0].has(symbol("a_11_1"))


def test_a_claim_narrows_the_sizes_and_declares_families():
    claim = {"sizes": {"n": [2]}, "for_all": ["p_i"], "exists": ["K_i > 0"], "lyapunov": "x_i"}
    read = case("x_i^p_i <= K_i", claim=claim, **FAMILY)
    assert read.statements[1] == compare(x2 ** symbol("p_2"), "<=", symbol("K_2"))
    assert read.exists_conditions == (compare(symbol("K_1"), ">", 0), compare(symbol("K_2"), ">", 0))
    assert [hint.function for hint in read.hints] == [x1, x2]


def test_the_most_specific_value_wins():
    example = "[example.e]\nsizes.n = 2\nstart.x_i = 1\n"
    example += "values = { a_12 = 3, a_ii = -1, a_ij = 0, b_i = '1/i' }"
    loaded = paper(claim={"statement": "b_1 > 0", "example": "e"}, **with_more(example))
    expected = {a(1, 1): -1, a(1, 2): 3, a(2, 1): 0, a(2, 2): -1, b1: 1, b2: sp.S.Half}
    assert loaded.examples["e"].values == expected
    assert [c.model.sizes for c in loaded.claims[0].cases] == [(("n", 2),)]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sizes": {"n": [51]}}, "limit of 50"),
        ({"sizes": {"n": list(range(1, 22))}}, "limit of 20"),
        ({"indices": {"i": "1..m", "j": "1..n"}}, "not a range"),
        ({"statement": "global", "claim": {"sizes": {"n": [4]}}}, "the model has n in [1, 2, 3]"),
        ({"statement": "a_ij > 0 for i != j"}, "nothing is claimed"),
        (with_more('G = "x_i"'), "the index `i` has no value"),
        (with_more("[example.e]\nvalues = { a_ij = 1, b_i = 1 }\nstart.x_i = 1"), "has no size"),
    ],
)
def test_a_faulty_family(changes, cause):
    assert cause in refusal(**FAMILY | changes).message
