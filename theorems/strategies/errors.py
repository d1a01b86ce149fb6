"""The errors of the strategies."""

from symbolic.errors import ItocheckError


class NoSuchValues(ItocheckError):
    """No parameter set was found that does what was asked."""


class UnknownCondition(ItocheckError):
    """The paper has no such claim, or the claim no such condition."""
