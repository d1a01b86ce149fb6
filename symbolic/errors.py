"""The exceptions that users can meet."""


class ItocheckError(Exception):
    """The root of every error that itocheck raises on purpose. Its message is meant for the user."""
