"""Prove two circuits equivalent, and check the certificate.

    import eclor

    report = eclor.prove("synth.v", "final.v", lib=["cells.lib"], certificate="proof.cert")
    assert eclor.check("proof.cert", "synth.v", "final.v", lib=["cells.lib"]).equivalent

Each call runs one of the two programs and reads its JSON. The keywords of `SetUp` are their flags.
"""

from ._commands import check, prove
from ._errors import Error, InputError, RejectedError, UsageError
from ._programs import program
from ._report import Certificate, ClaimedFile, Counts, Point, Report, Suggestion, Verdict
from ._setup import SetUp, flags

__all__ = [
    "Certificate",
    "ClaimedFile",
    "Counts",
    "Error",
    "InputError",
    "Point",
    "RejectedError",
    "Report",
    "SetUp",
    "Suggestion",
    "UsageError",
    "Verdict",
    "check",
    "flags",
    "program",
    "prove",
]
