"""The `itocheck` command: every way that it can end becomes a message and an exit status."""

import io
import logging
import os
import sys

from itocheck.workers.jobs import Unfinished, summary_of
from symbolic.errors import ItocheckError

FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141

_log = logging.getLogger("itocheck")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the letters of a title
    if os.environ.get("ITOCHECK_DEBUG"):
        logging.basicConfig(format="%(message)s")
        _log.setLevel(logging.DEBUG)
    try:
        status = _run()
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except ItocheckError as error:
        _complain(str(error))
        status = FAILED if isinstance(error, Unfinished) else BAD_INPUT
    except BrokenPipeError:
        _drop_output()
        status = PIPE_CLOSED
    except OSError as error:  # such as a full disk
        _complain(str(error))
        _drop_output()
        status = FAILED
    except Exception as error:
        _log.debug("the command crashed:", exc_info=True)
        _complain(f"itocheck has a bug ({summary_of(error)}). Set ITOCHECK_DEBUG=1 for the traceback.")
        status = FAILED
    sys.exit(status)


def _run() -> int | str | None:
    from itocheck.cli.app import app

    try:
        app(prog_name="itocheck")
    except SystemExit as ending:
        # Typer reports a closed pipe as status 1, which here means a wrong verdict.
        if isinstance(ending.__context__, BrokenPipeError):
            raise ending.__context__ from None
        return ending.code
    return 0


def _complain(message: str) -> None:
    from itocheck.cli.terminal import tell

    tell(message if "error:" in message else f"error: {message}")


def _drop_output() -> None:
    """Python flushes standard output once more as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


if __name__ == "__main__":
    main()
