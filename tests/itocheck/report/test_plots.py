import math

import numpy as np
import pytest
import sympy as sp
from scipy import stats
from shown_papers import LOGISTIC, PAIR

from itocheck.plots.canvas import to_png
from itocheck.plots.histograms import histogram_figure, settled_states
from itocheck.plots.paths import paths_figure
from itocheck.plots.plane import plane_figure
from itocheck.plots.running import running_figure
from numeric.ensemble import simulate
from symbolic.errors import ItocheckError
from symbolic.generator import generator
from symbolic.model import Example
from theorems.loader import parse_paper
from theorems.results import Outcome, Trial


def ensemble_of(text, name):
    paper = parse_paper(text)
    times = np.linspace(0, 100, 401).tolist()
    return simulate(paper.models[0], paper.examples[name], paths=128, horizon=100, checkpoints=times)


def test_the_histogram_is_the_stationary_gamma_density():
    ensemble = ensemble_of(LOGISTIC, "calm")
    (panel,) = histogram_figure(ensemble, settled_states(ensemble)).axes
    heights, edges, _ = panel.patches[0].get_data()
    law = stats.gamma(2 * 1 / 0.3**2 - 1, scale=0.3**2 / (2 * 0.5))
    assert heights == pytest.approx(np.diff(law.cdf(edges)) / np.diff(edges), abs=0.1)


def test_a_dying_species_has_no_histogram_and_is_drawn_as_a_logarithm():
    ensemble = ensemble_of(LOGISTIC, "stormy")
    assert settled_states(ensemble) == []
    (panel,) = paths_figure(ensemble, ensemble.model.states).axes
    assert panel.get_ylabel() == "log(x)"
    assert panel.lines[0].get_ydata()[0] == pytest.approx(math.log(0.7))


def test_an_exploding_path_ends_in_a_cross():
    text = LOGISTIC.replace("a - b*x) dt", "a + b*x) dt")
    ensemble = ensemble_of(text, "calm")
    (panel,) = paths_figure(ensemble, ensemble.model.states).axes
    assert [line.get_marker() for line in panel.lines].count("x") == 3


def test_the_plane_shows_the_generator_at_time_zero():
    ensemble = ensemble_of(PAIR, "mild")
    mesh = (
        plane_figure(ensemble, generator(ensemble.model, sp.log(ensemble.model.states[0])))
        .axes[0]
        .collections[0]
    )
    x, y = np.moveaxis(np.asarray(mesh.get_coordinates()), -1, 0)
    jumps = (1.2 * math.log(1.2) - 0.8 * math.log(0.8)) / 0.4 - 1  # the mean of log(1 + z) - z
    assert np.asarray(mesh.get_array()) == pytest.approx(1 - x - 0.5 * y / (1 + y) - 0.02 + jumps, abs=1e-8)


def trial_of(running):
    return Trial(Example("calm", {}), Outcome.AGREES, "", bound=2.0, running=running)


def test_a_running_estimate_is_drawn_against_its_bound():
    figure = running_figure(trial_of(((1, 1.5, 1, 2), (2, math.inf, 0, math.inf), (4, 1.9, 1.8, math.inf))))
    estimate, bound = figure.axes[0].lines
    assert list(estimate.get_ydata()) == [1.5, 1.9]
    assert set(bound.get_ydata()) == {2.0}
    assert to_png(figure).startswith(b"\x89PNG")


def test_an_estimate_that_is_never_finite_says_so():
    with pytest.raises(ItocheckError, match="not finite"):
        running_figure(trial_of(((1, math.inf, 0, math.inf),)))
