"""The set-up as keywords, and the flags that they stand for."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal, TypedDict

if TYPE_CHECKING:
    from typing_extensions import Unpack

File = str | os.PathLike[str]


class SetUp(TypedDict, total=False):
    """What is compared. Each key is the flag of that name, and `check` needs the same as `prove` had."""

    lib: File | Iterable[File]
    match: Literal["name", "order"]
    top: str | None
    golden_top: str | None
    revised_top: str | None
    golden_file: File | Iterable[File]
    revised_file: File | Iterable[File]
    # Macros, each with its text or None; or just their names.
    define: str | Iterable[str] | Mapping[str, str | int | None]
    blackbox: str | Iterable[str]
    tie: Mapping[str, int]
    map: File | None
    ignore: str | Iterable[str]
    undriven: int | None
    sequential: bool
    # Each reset port, with the value that resets.
    reset: Mapping[str, int]
    reset_cycles: int | None
    clock: str | Iterable[str]
    ignore_unknown: bool
    limit: Mapping[str, int]


_SWITCHES = {"sequential", "ignore_unknown", "fail_fast", "no_check", "suggest"}


def flags(**set_up: Unpack[SetUp]) -> list[str]:
    """The set-up as arguments for either program."""
    for key in set_up.keys() - SetUp.__annotations__.keys():
        raise TypeError(f"{key} is no part of a set-up, which has {', '.join(SetUp.__annotations__)}")
    return arguments(set_up)


def arguments(keywords: Mapping[str, object]) -> list[str]:
    """Each value is joined to its flag, so that none can be taken for another flag."""
    words = []
    for key, value in keywords.items():
        flag = "--" + key.replace("_", "-")
        if key not in _SWITCHES:
            words += [f"{flag}={text}" for text in _values(value)]
        elif value:
            words.append(flag)
    return words


def _values(value: object) -> list[str]:
    if value is None:
        return []
    if isinstance(value, Mapping):
        return [name if item is None else f"{name}={_text(item)}" for name, item in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str | os.PathLike):
        return [_text(item) for item in value]
    return [_text(value)]


def _text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return str(int(value) if isinstance(value, bool) else value)
