"""Draw the README's picture: python docs/scripts/picture.py"""

import io
from pathlib import Path

import numpy as np
import sympy as sp
from PIL import Image

from itocheck.plots.canvas import BOUND, COLOURS, panels, to_png
from numeric.constants import number
from numeric.ensemble import simulate
from theorems.loader import load_paper, parse_formula

DOCS = Path(__file__).parents[1]
HORIZON, PATHS = 30.0, 12


def main() -> None:
    paper = load_paper(DOCS.parent / "examples" / "logistic.toml")
    model, example = paper.models[0], paper.examples["stormy"]
    times = np.linspace(0, HORIZON, 601)
    ensemble = simulate(model, example, paths=PATHS, horizon=HORIZON, checkpoints=times.tolist())
    logs = ensemble.values(sp.log(model.states[0]))
    rate = number(parse_formula(paper, "r").function, model, example)
    capacity = number(parse_formula(paper, "a/b").function, model, example)

    figure, (axes,) = panels()
    figure.set_size_inches(5.6, 2.9)
    axes.plot(times, logs, color=COLOURS[0], linewidth=0.6, alpha=0.55)
    axes.axhline(np.log(capacity), color="k", linestyle=":", label="equilibrium without noise")
    axes.plot(times, logs[0, 0] + rate * times, "--", color=BOUND, label="proved: long-run slope ≤ a − σ²/2")
    axes.set(xlabel="t", ylabel="log(x)")
    axes.set_title("Noise drives a logistic population extinct", fontsize="medium")
    axes.legend(loc="lower left", frameon=False, fontsize="small")
    Image.open(io.BytesIO(to_png(figure))).convert("RGB").quantize(48).save(
        DOCS / "extinction.png", optimize=True
    )


if __name__ == "__main__":
    main()
