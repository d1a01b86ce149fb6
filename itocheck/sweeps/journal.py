"""The saved cells of a sweep: a header, then one line of JSON for each cell as it is finished."""

from pathlib import Path

import msgspec

from itocheck import __version__
from itocheck.files import OutputError, write_file, writing
from theorems.sweep.table import Cell

FORMAT = 1


class _Header(msgspec.Struct):
    format: int
    fingerprint: dict[str, str] = {}


class Journal:
    """Opening one loads what an earlier run of the same sweep has saved. `force` discards that."""

    def __init__(self, path: Path, fingerprint: dict[str, str], *, force: bool = False) -> None:
        self._path = path
        self._header = _Header(FORMAT, {**fingerprint, "version of itocheck": __version__})
        self.cells = self._load() if path.is_file() and not force else {}
        # Rewriting drops a line that an interruption cut short.
        lines = [self._header, *self.cells.values()]
        write_file(path, b"".join(msgspec.json.encode(line) + b"\n" for line in lines), force=True)

    def add(self, cell: Cell) -> None:
        self.cells[cell.index] = cell
        with writing(self._path), self._path.open("ab") as file:
            file.write(msgspec.json.encode(cell) + b"\n")

    def _load(self) -> dict[int, Cell]:
        with writing(self._path):
            first, *lines = self._path.read_bytes().split(b"\n")
        try:
            header = msgspec.json.decode(first, type=_Header)
        except msgspec.DecodeError:
            raise self._refusal("is not a saved sweep") from None
        if header.format != FORMAT:
            raise self._refusal(f"has format {header.format}, and this version of itocheck reads {FORMAT}")
        ours = self._header.fingerprint
        if changed := [name for name in ours if header.fingerprint.get(name) != ours[name]]:
            raise self._refusal(f"holds a sweep with a different {' and '.join(changed)}")
        try:
            cells = [msgspec.json.decode(line, type=Cell) for line in lines[:-1]]
        except msgspec.DecodeError as error:
            raise self._refusal(f"is damaged ({error})") from None
        return {cell.index: cell for cell in cells}

    def _refusal(self, fault: str) -> OutputError:
        return OutputError(f"{self._path} {fault}; choose another --out, or start again with --force")
