"""The papers that come with itocheck."""

import os
from pathlib import Path

from symbolic.parser.errors import suggestion
from theorems.loader import load_paper
from theorems.paper import Paper
from theorems.reading.problems import file_error

PAPERS = Path(__file__).parent / "papers"


def bundled_ids() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in PAPERS.glob("*.toml")))


def find_paper(id_or_path: str | os.PathLike[str]) -> Paper:
    """A bundled paper by its id, or else the file at that path."""
    if isinstance(id_or_path, str) and id_or_path in bundled_ids():
        return load_paper(PAPERS / f"{id_or_path}.toml")
    path = Path(id_or_path)
    if not path.suffix and len(path.parts) == 1 and not os.path.exists(path):
        near = [*bundled_ids(), *(file.name for file in Path().glob("*.toml"))]
        remedy = suggestion(path.name, near) + f"The bundled papers are {', '.join(bundled_ids())}."
        raise file_error(str(path), "there is no such file or bundled paper", remedy)
    return load_paper(path)
