import re
from html import unescape
from html.parser import HTMLParser

import pytest
from shown_papers import LOGISTIC, MARKED_UP, MARKUP, PAIR, checked
from viewers import faults_of, inspect_site

from itocheck.report import pictures
from itocheck.report.site import PaperReport, build_site
from theorems.checker import simulate_claim
from theorems.probe_results import ClaimProbe, ConditionProbe, Effect

COMMAND = "itocheck report 'a <b>.toml' --out report --seed 7"


def site_of(*reports):
    return build_site(reports, seed=7, command=COMMAND, version="1.2.3")


@pytest.fixture(scope="module")
def site():
    paper, results = checked(LOGISTIC, "logistic")
    broken = ConditionProbe("r > 0", None, False, Effect.FAILS, "It dies out.", {"sigma": "2"}, False, 3)
    probe = ClaimProbe("logistic", "mean", 7, {"sigma": "1/2"}, "It holds.", (broken,))
    return site_of(
        PaperReport(paper, (*results[:-1], simulate_claim(paper, results[-1], 7)), [probe]),
        PaperReport(*checked(PAIR, "pair")),
        PaperReport(*checked(MARKED_UP, "marked")),
    )


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.ids, self.links, self.images, self.text = set(), set(), [], [], ""
        self.feed(content.decode())
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.tags.add(tag)
        self.ids.add(found.get("id"))
        self.links += [found[key] for key in ("href", "src") if key in found]
        self.images += [found["alt"]] if tag == "img" else []

    def handle_data(self, data):
        self.text += data


def pages(site):
    return {name: Page(content) for name, content in site.items() if name.endswith(".html")}


def test_every_link_stays_in_the_folder_and_arrives(site):
    parsed = pages(site)
    for name, page in parsed.items():
        for target, _, anchor in (link.partition("#") for link in page.links):
            assert (target or name) in site
            assert not anchor or anchor in parsed[target or name].ids
    assert not re.search(rb"url\(|@import", site["style.css"])


def test_every_page_ends_with_the_version_seed_and_command(site):
    for page in pages(site).values():
        assert page.text.endswith(f"itocheck 1.2.3 with seed 7. This command reproduces it: {COMMAND}")


def test_the_errata_are_the_sources_errors_with_their_repairs(site):
    text = pages(site)["index.html"].text
    assert re.search(r"log refuted .* log-corrected proved fig-1 \(not machine-checked\)", text)
    assert "our-guess" not in text


def test_a_papers_page_has_its_derivations_dependencies_probes_and_omissions(site):
    page = pages(site)["logistic.html"]
    assert {"math", "mfrac"} <= page.tags
    for words in (
        "It rests on global.",
        "Used by mean.",
        "r > 0 fails (simulated) It dies out.",
        "wrong label",
    ):
        assert words in page.text


def test_the_plots_fit_the_examples(site):
    logistic, pair = (pages(site)[f"{name}.html"].images for name in ("logistic", "pair"))
    assert logistic.count("Sample paths") == 2
    assert logistic.count("Histogram") == 1  # the stormy population dies out
    assert "Running estimate" in logistic
    assert "Generator over the plane" in pair
    assert "Generator over the plane" not in logistic


def test_a_files_text_stays_text(site):
    for name in ("index.html", "marked.html"):
        page = pages(site)[name]
        assert MARKUP in page.text
        assert not page.tags & {"script", "b"}
        assert not set(unescape(site[name].decode())) & set("\x1b\x07\u202e")


@pytest.mark.parametrize("name", ["simulate", "paths_figure"])
def test_a_failing_plot_is_reported_and_the_rest_survives(monkeypatch, name):
    def fail(*arguments, **options):
        raise OverflowError("too <large>")

    monkeypatch.setattr(pictures, name, fail)
    page = pages(site_of(PaperReport(*checked(PAIR, "pair"))))["pair.html"]
    assert "This plot could not be drawn: OverflowError: too <large>" in page.text
    assert "claim-square" in page.ids


def test_no_paper_overwrites_another_page():
    reports = [PaperReport(*checked(MARKED_UP, name)) for name in ("index", "a b", "same", "Same")]
    names = {"index.html", "index-2.html", "a_20_b.html", "same.html", "Same-2.html"}
    assert set(pages(site_of(*reports))) == names


def test_the_same_results_give_the_same_bytes(site):
    again = site_of(PaperReport(*checked(PAIR, "pair")))
    assert all(site[name] == content for name, content in again.items() if name != "index.html")


def test_the_pages_fit_a_wide_and_a_narrow_browser(site, tmp_path):
    """A page made to overflow rides along, to show that the check can fail."""
    control = rb'<!DOCTYPE html><div style="width: 2000px">\frac{1}{2}</div><img src="missing.png">'
    for name, content in (site | {"control.html": control}).items():
        path = tmp_path / "site" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    views = inspect_site(tmp_path / "site", tmp_path)
    for view in views:  # this TeX is a file's own text, which is meant to show
        view["text"] = view["text"].replace(r"\input{none} %#_^~{}", "")
    faults = {place: fault for view in views for place, fault in faults_of(view).items()}
    caught = {place.split(": ")[1] for place in faults if place.startswith("control")}
    assert caught >= {"overflow", "raw TeX", "broken_images"}
    assert {place: fault for place, fault in faults.items() if not place.startswith("control")} == {}
    assert all(view["fractions"] for view in views if view["page"] == "pair.html")
