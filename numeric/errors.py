"""What the simulator raises."""

from symbolic.errors import ItocheckError


class SimulationError(ItocheckError):
    """A model, example or setting that cannot be simulated."""
