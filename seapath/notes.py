"""What a result says about itself: its warnings, its limits, and the reason for any blank."""

from typing import Literal, Self

#: A warning could change the answer, and says what to do. Info is shown folded away.
Severity = Literal["warning", "info"]


class Note(str):
    """One line of text. Code and tests tell notes apart by `code`, never by their words.

    It is a `str`, since releases up to 0.2 gave notes as plain text.
    """

    code: str
    severity: Severity

    def __new__(cls, code: str, severity: Severity, text: str) -> Self:
        note = super().__new__(cls, " ".join(text.splitlines()))
        note.code, note.severity = code, severity
        return note

    def __reduce__(self) -> tuple[type, tuple[str, str, str]]:
        return Note, (self.code, self.severity, self.text)

    @property
    def text(self) -> str:
        return str(self)

    def reworded(self, text: str) -> "Note":
        return Note(self.code, self.severity, text)

    def about(self, subject: str) -> "Note":
        """With the name of the method or the case that it concerns."""
        return self.reworded(f"{subject}: {self}")


def warning(code: str, text: str) -> Note:
    return Note(code, "warning", text)


def info(code: str, text: str) -> Note:
    return Note(code, "info", text)
