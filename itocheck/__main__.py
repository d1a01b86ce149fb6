"""The `itocheck` command: every way that it can end becomes a message and an exit status."""

import io
import os
import sys

from symbolic.errors import ItocheckError

FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack the letters of a title
    if os.environ.get("ITOCHECK_DEBUG"):
        import logging

        logging.basicConfig(format="%(message)s")
        logging.getLogger("itocheck").setLevel(logging.DEBUG)
    try:
        status = _run()
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more on exit
        status = PIPE_CLOSED
    except KeyboardInterrupt:
        status = INTERRUPTED
    sys.exit(status)


def _run() -> int | str | None:
    try:
        from itocheck.cli.app import app

        app(prog_name="itocheck")
    except SystemExit as ending:
        # Typer reports a closed pipe as status 1, which here means a wrong verdict.
        if isinstance(ending.__context__, BrokenPipeError):
            raise ending.__context__ from None
        return ending.code
    except ItocheckError as error:
        from itocheck.cli.terminal import tell
        from itocheck.workers.jobs import Unfinished

        tell(f"error: {error}" if "\n" not in str(error) else str(error))
        return FAILED if isinstance(error, Unfinished) else BAD_INPUT
    return 0


if __name__ == "__main__":
    main()
