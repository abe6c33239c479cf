"""The object of `--json`, as typed values."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any


class Verdict(str, Enum):
    """What is known of one compare point, or of all of them. It equals its name as a string."""

    EQUIVALENT = "equivalent"
    DIFFERENT = "different"
    UNDECIDED = "undecided"

    def __str__(self) -> str:
        return str(self.value)


@dataclass(frozen=True)
class Point:
    """One compare point."""

    name: str
    kind: str
    verdict: Verdict
    counterexample: Mapping[str, int] | None
    free_values: tuple[str, ...]
    reason: str | None


@dataclass(frozen=True)
class Counts:
    """How many compare points have each verdict."""

    equivalent: int
    different: int
    undecided: int


@dataclass(frozen=True)
class ClaimedFile:
    """A file that the claim is about."""

    role: str
    name: str
    sha256: str


@dataclass(frozen=True)
class Certificate:
    """The hash and the size of a certificate, or of all its shards."""

    sha256: str
    bytes: int


@dataclass(frozen=True)
class Suggestion:
    """A next step. If it is `proved`, the circuits are equivalent with `flags` added."""

    text: str
    flags: tuple[str, ...]
    proved: bool


@dataclass(frozen=True)
class Report:
    """What a certificate proves. As a condition, it is true only if the circuits are equivalent."""

    verdict: Verdict
    checked: bool
    counts: Counts
    assumptions: tuple[str, ...]
    notes: tuple[str, ...]
    suggestions: tuple[Suggestion, ...]
    certificate: Certificate
    files: tuple[ClaimedFile, ...] = field(repr=False)
    flags: tuple[str, ...] = field(repr=False)
    points: tuple[Point, ...] = field(repr=False)
    # The whole object, with the fields that have no attribute here.
    json: Mapping[str, Any] = field(repr=False, compare=False)

    @property
    def equivalent(self) -> bool:
        """Whether every compare point is proved."""
        return self.verdict is Verdict.EQUIVALENT

    @property
    def failures(self) -> tuple[Point, ...]:
        """The points that differ or are undecided."""
        return tuple(point for point in self.points if point.verdict is not Verdict.EQUIVALENT)

    def __bool__(self) -> bool:
        return self.equivalent

    @staticmethod
    def from_json(json: Mapping[str, Any]) -> Report:
        """Reads what either program prints with `--json`. Fields of later versions are passed over."""
        claim, counts = json["claim"], json["counts"]
        return Report(
            verdict=Verdict(json["verdict"]),
            checked=json["checked"],
            counts=Counts(counts["equivalent"], counts["different"], counts["undecided"]),
            assumptions=tuple(claim["assumptions"]),
            notes=tuple(json["notes"]),
            suggestions=tuple(
                Suggestion(step["text"], tuple(step["flags"]), step["proved"])
                for step in json.get("suggestions", [])
            ),
            certificate=Certificate(json["certificate"]["sha256"], json["certificate"]["bytes"]),
            files=tuple(ClaimedFile(file["role"], file["name"], file["sha256"]) for file in claim["files"]),
            flags=tuple(claim["flags"]),
            points=tuple(_point(point) for point in json["outputs"]),
            json=json,
        )


def _point(json: Mapping[str, Any]) -> Point:
    return Point(
        name=json["name"],
        kind=json["kind"],
        verdict=Verdict(json["verdict"]),
        counterexample=json.get("counterexample"),
        free_values=tuple(json.get("free_values", [])),
        reason=json.get("reason"),
    )
