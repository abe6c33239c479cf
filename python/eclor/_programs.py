"""Finds the two programs, whether or not their environment is active."""

import shutil
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Literal

from ._errors import Error


def program(name: Literal["eclor", "eclor-check"]) -> Path:
    """The program that was installed with this package, or else the one on PATH."""
    for path in _places(name):
        if path.is_file():
            return path.resolve()
    raise Error(f"{name} is not installed; install eclor's wheel, or put the program on PATH")


def _places(name: str) -> Iterator[Path]:
    packages = Path(__file__).parent.parent
    for installed in metadata.distributions(name="eclor", path=[str(packages)]):
        yield from (Path(file.locate()) for file in installed.files or [] if file.name == name)
        # `pip install --target` moves the programs after it has recorded them.
        yield packages / "bin" / name
    if on_path := shutil.which(name):
        yield Path(on_path)
