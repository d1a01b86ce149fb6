"""The methods that integrate the drift over one step."""

from dataclasses import dataclass

from numeric.system import System


@dataclass(frozen=True)
class Scheme:
    """A Runge-Kutta method in which each stage goes along the one before. The noise is Euler's in all."""

    stages: tuple[float, ...]  # the share of the step at which each later stage is taken
    weights: tuple[float, ...]


EULER = Scheme((), (1.0,))
HEUN = Scheme((1.0,), (1 / 2, 1 / 2))
RUNGE_KUTTA = Scheme((1 / 2, 1 / 2, 1.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6))


def scheme_for(system: System, adaptive: bool) -> Scheme:
    if not system.correlation:  # there is no Brownian noise to limit the order
        return RUNGE_KUTTA
    return HEUN if adaptive else EULER
