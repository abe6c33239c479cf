"""The pairs to measure: the rows of a pairs.tsv, and the generated ones."""

import fnmatch
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

SCALE = "scale"
SHAPES = ("wide", "deep", "registers")
FORMATS = ("aig", "v")
SIZES = (100_000, 750_000, 1_000_000, 10_000_000)


class Recipe(NamedTuple):
    """The arguments of the generator."""

    shape: str
    gates: int
    format: str

    @property
    def name(self) -> str:
        return f"{self.shape}{self.gates}.{self.format}"


@dataclass(frozen=True)
class Pair:
    """Paths, those in the options too, are relative to the folder."""

    suite: str
    name: str
    golden: str = ""
    revised: str = ""
    expected: str = "equivalent"
    options: tuple[str, ...] = ()
    folder: Path = Path()
    recipe: Recipe | None = None

    @property
    def label(self) -> str:
        return f"{self.suite}/{self.name}"

    @property
    def is_verilog(self) -> bool:
        return any(file.removesuffix(".gz").endswith(".v") for file in (self.golden, self.revised))

    @property
    def is_sequential(self) -> bool:
        return "--sequential" in self.options

    def matches(self, patterns: list[str]) -> bool:
        return any(fnmatch.fnmatchcase(text, glob) for glob in patterns for text in (self.suite, self.label))

    def value(self, settings: list[tuple[str, float]]) -> float | None:
        """That of the last setting whose pattern matches."""
        return next((value for glob, value in reversed(settings) if self.matches([glob])), None)

    def values(self, flag: str) -> list[str]:
        """Every value that the options give to a flag."""
        found, current = [], ""
        for word in self.options:
            if word.startswith("--"):
                current = word
            elif current == flag:
                found.append(word)
        return found


def setting(text: str) -> tuple[str, float]:
    """A positive number, for the pairs of the pattern before it or else for all."""
    glob, _, number = text.rpartition("=")
    if not float(number) > 0:
        raise ValueError(text)
    return glob or "*", float(number)


def parse_row(row: str, folder: Path) -> Pair:
    suite, name, golden, revised, expected, *options = row.split("\t")
    return Pair(suite, name, golden, revised, expected, tuple(shlex.split(" ".join(options))), folder)


def read_pairs(path: Path) -> list[Pair]:
    try:
        rows = path.read_text(encoding="utf-8-sig").splitlines()
    except OSError as error:
        sys.exit(f"{path}: {error.strerror}")
    pairs = []
    for line, row in enumerate(rows, 1):
        if not row.strip() or row.startswith(("#", "suite\t")):
            continue
        if row.count("\t") < 4:
            sys.exit(f"{path}:{line}: expected suite, name, golden, revised, expected, options, with tabs")
        pairs.append(parse_row(row, path.resolve().parent))
    return pairs


def scale_pairs() -> list[Pair]:
    recipes = [Recipe(shape, gates, format) for gates in SIZES for format in FORMATS for shape in SHAPES]
    return [Pair(SCALE, recipe.name, recipe=recipe) for recipe in recipes]
