import html

import pytest
from markdown_it import MarkdownIt
from shown_papers import LOGISTIC, MARKED_UP, MARKUP, PAIR, checked
from viewers import compile_latex, pdf_text

from itocheck.derivation.build import derive_paper
from symbolic.errors import ItocheckError
from symbolic.printing.breaking import columns

PAPERS = {"logistic": LOGISTIC, "pair": PAIR, "marked up": MARKED_UP}


@pytest.fixture(scope="module")
def documents():
    return {name: derive_paper(*checked(text)) for name, text in PAPERS.items()}


@pytest.mark.parametrize("ascii_only", [False, True])
@pytest.mark.parametrize("width", [30, 45, 80, 120])
@pytest.mark.parametrize("name", PAPERS)
def test_text_fits_the_width(documents, name, width, ascii_only):
    text = documents[name].render("text", width, ascii_only)
    assert [line for line in text.splitlines() if columns(line) > width] == []
    assert text.isascii() == ascii_only


def test_greek_letters_degrade_to_their_names(documents):
    assert "dx = x(a − bx) dt + σx dW" in documents["logistic"].render()
    assert "dx = x*(a - b*x) dt + sigma*x dW" in documents["logistic"].render(ascii_only=True)


@pytest.mark.parametrize("form", ["text", "markdown", "latex"])
def test_control_characters_are_spelled_out(documents, form):
    text = documents["marked up"].render(form)
    assert not set(text) & set("\x1b\x07\u202e")
    assert "x1b" in text


def test_a_files_text_stays_text_in_markdown(documents):
    page = MarkdownIt("js-default", {"html": True}).render(documents["marked up"].render("markdown"))
    assert html.unescape(page).count(MARKUP) == 3
    assert not any(tag in page for tag in ("<script", "<b>", "<a ", "<code", "<ol", "<em>a"))
    assert page.count("<h1") == 1


def test_markdown_breaks_long_formulas(documents):
    text = documents["pair"].render("markdown")
    assert "$$\n\\begin{aligned}\n&" in text
    assert text.count("$$") % 2 == 0


def test_a_files_text_stays_text_in_jupyter(documents):
    page = documents["marked up"]._repr_html_()
    assert "<script" not in page
    assert "$x$" not in page


@pytest.mark.parametrize("name", PAPERS)
def test_latex_compiles_within_the_margins(documents, name, tmp_path):
    assert compile_latex(documents[name].render("latex"), tmp_path) == []


def test_a_files_text_stays_text_in_latex(documents, tmp_path):
    compile_latex(documents["marked up"].render("latex"), tmp_path)
    text = pdf_text(tmp_path)
    assert all(piece in text for piece in ("<script>", r"\input{none}", "$x$", "%#", "[U+6570]"))


def test_the_latex_check_notices_errors_and_overflow(tmp_path):
    source = r"\documentclass{article}\begin{document}\nonsense \mbox{" + "wide " * 40 + r"}\end{document}"
    assert [complaint[:8] for complaint in compile_latex(source, tmp_path)] == ["! Undefi", "Overfull"]


def test_an_unknown_format_is_an_error(documents):
    with pytest.raises(ItocheckError, match="text, markdown, latex"):
        documents["logistic"].render("rtf")
