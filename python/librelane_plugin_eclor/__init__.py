"""eclor in LibreLane, which imports every package whose name starts as this one's does."""

from importlib import metadata

from .flow import ClassicWithEclor
from .steps import Equivalence, KeepGolden

__all__ = ["ClassicWithEclor", "Equivalence", "KeepGolden"]

# `librelane --version` lists it.
__version__ = metadata.version("eclor")
