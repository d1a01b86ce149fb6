"""Output files: written whole or not at all, and over an existing file only on request."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from symbolic.errors import ItocheckError


class OutputError(ItocheckError):
    """An output file cannot, or may not, be written."""


def ensure_writable(path: Path, *, force: bool = False) -> None:
    """Refuse now, before any long work, what `replacing` would refuse later."""
    with writing(path):
        if path.is_dir():
            raise OutputError(f"{path} is a folder; name a file")
        if path.exists() and not path.is_file():
            raise OutputError(f"{path} is not an ordinary file, so it cannot be replaced")
        if os.path.lexists(path) and not force:
            raise OutputError(f"{path} already exists; choose another name, or overwrite it with --force")
        folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise OutputError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(folder, os.W_OK):
        raise OutputError(f"cannot write {path}: no permission to write in {folder}")


@contextmanager
def replacing(path: Path, *, force: bool = False) -> Iterator[Path]:
    """A draft with the same suffix, which becomes `path` if the block ends without an error."""
    ensure_writable(path, force=force)
    target = path.resolve()
    draft = target.with_name(f".itocheck-{os.urandom(4).hex()}{path.suffix}")
    try:
        with writing(path):
            target.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            ensure_writable(path, force=force)
            draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_file(path: Path, content: str | bytes, *, force: bool = False) -> None:
    with replacing(path, force=force) as draft:
        draft.write_bytes(content.encode(errors="backslashreplace") if isinstance(content, str) else content)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's complaints into an error that names the file."""
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from error
