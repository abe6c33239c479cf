"""What a call raises when there is no verdict."""


class Error(Exception):
    """A program is missing, or it ended with no verdict."""


class UsageError(Error):
    """The arguments make no sense together (exit 2)."""


class InputError(Error):
    """A file cannot be read, or a set-up names what it does not have (exit 2)."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file = file
        self.line = line


class RejectedError(Error):
    """The certificate is damaged, forged, or for other files or another set-up (exit 4)."""
