"""Which papers a pytest run asks for."""

import glob
import re
from dataclasses import dataclass
from pathlib import Path

import pytest

# Matched against bytes with their NULs removed, so that it also knows a paper saved as UTF-16.
_PAPER_KEYS = re.compile(rb"^\s*(\[\[\s*claim\s*\]\]|(model\.)?equations\s*=)", re.MULTILINE)


@dataclass(frozen=True)
class Target:
    source: str | Path  # a bundled id or a file
    claim: str | None = None

    @property
    def paper_id(self) -> str:
        return self.source.stem if isinstance(self.source, Path) else self.source


def take_targets(config: pytest.Config) -> list[Target]:
    """The papers to test. Arguments that name papers are removed, as pytest would not know them."""
    here = config.invocation_params.dir
    base = config.inipath.parent if config.inipath else config.rootpath
    configured = [target for name in config.getini("itocheck_papers") for target in _expand(name, base)]
    targets = [target for name in config.getoption("itocheck") for target in _expand(name, here)]
    if config.args_source is not pytest.Config.ArgsSource.ARGS:
        return targets or configured
    if config.getoption("pyargs"):
        return targets
    for argument in list(config.args):
        name, _, claim = argument.partition("::")
        if source := _named_paper(name, here, configured + targets):
            targets.append(Target(source, claim or None))
            config.args.remove(argument)
        else:
            folder = (here / name).resolve()
            targets += [t for t in configured if _place(t, base).is_relative_to(folder)]
    return targets


def _place(target: Target, base: Path) -> Path:
    return target.source if isinstance(target.source, Path) else base.resolve()


def _expand(name: str, base: Path) -> list[Target]:
    path = base / name
    if path.is_file():
        return [Target(path.resolve())]
    if not any(wildcard in name for wildcard in "*?["):
        return [Target(path.resolve() if name.endswith(".toml") else name)]
    matches = [(base / match).resolve() for match in sorted(glob.glob(name, root_dir=base, recursive=True))]
    if papers := [Target(match) for match in matches if _is_paper(match)]:
        return papers
    raise pytest.UsageError(f"itocheck: no paper file in {base} matches {name}")


def _named_paper(name: str, here: Path, known: list[Target]) -> str | Path | None:
    path = here / name
    if path.is_file():
        return path.resolve() if _is_paper(path) else None
    if path.exists():
        return None
    for target in known:
        if target.paper_id == name:
            return target.source
    from theorems.bundled import bundled_ids

    return name if name in bundled_ids() else None


def _is_paper(path: Path) -> bool:
    if path.suffix != ".toml" or not path.is_file():
        return False
    return _PAPER_KEYS.search(path.read_bytes().replace(b"\0", b"")) is not None
