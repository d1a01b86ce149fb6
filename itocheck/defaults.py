"""Defaults that the commands, the API and the pytest plugin share."""

SEED = 0
TIMEOUT = 120.0  # seconds for one claim
WHOLE_PAPER_TIMEOUT = 600.0  # seconds for a job that takes in many claims
PATHS = 1024
HORIZON = 100.0
JSON_FORMAT = 1
SWEEP_PATHS = 64  # in each cell
SWEEP_HORIZON = 400.0
POINTS = 501  # times at which a saved path is kept
