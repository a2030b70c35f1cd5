"""What the reader tells the user: errors, cautions and the conventions that it followed."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Self

Choices = Mapping[str, Mapping[str, str]]
"""The ways to settle a doubt. Each key completes "If ...", and its value has the options for that case."""


class InputError(ValueError):
    """A data file cannot be read as it stands. The message names the file, the row and the cause.

    Attributes:
        choices: The options that the message suggests, by the case in which each set of them applies.
    """

    def __init__(
        self, cause: str, row: int | None = None, file: str = "", choices: Choices | None = None
    ) -> None:
        self.cause, self.row, self.file, self.choices = cause, row, file, choices or {}
        place = ", ".join(filter(None, [file, f"row {row}" if row else ""]))
        message = f"{cause}. {_advice(choices)}" if choices else cause
        super().__init__(f"{place}: {message}" if place else message)


class InputWarning(UserWarning):
    """A DataFrame was read, but perhaps not as its owner meant. The message says what to do."""


class Caution(str):
    """A doubt about a reading, followed by its ``choices`` in words."""

    doubt: str
    choices: Choices

    def __new__(cls, doubt: str, choices: Choices | None = None) -> Self:
        caution = super().__new__(cls, f"{doubt} {_advice(choices)}" if choices else doubt)
        caution.doubt, caution.choices = doubt, choices or {}
        return caution


@dataclass
class Account:
    """``conventions`` are clauses of the echo. ``cautions`` are sentences that say what to check."""

    conventions: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    has_header: bool = True


def _advice(choices: Choices) -> str:
    return " ".join(f"If {case}, use {_how_to_give(options)}." for case, options in choices.items())


def _how_to_give(options: Mapping[str, str]) -> str:
    """The options on the command line and in Python. Any kind but lifetimes has a command of its own."""
    flags = [
        f"--{name.replace('_', '-')} " + (value if re.fullmatch(r"[\w.,=-]+", value) else f'"{value}"')
        for name, value in options.items()
    ]
    arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
    if (kind := options.get("kind", "lifetimes")) != "lifetimes":
        return f"relbook {kind} FILE {' '.join(flags)} (rb.read_{kind} with {arguments} in Python)"
    return f"{' '.join(flags)} ({arguments} in Python)"


def listed(items: Iterable[object], most: int = 9) -> str:
    """The first few items, with text in quotes."""
    shown = [repr(item[:60]) if isinstance(item, str) else str(item) for item in items]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most} more" if len(shown) > most else "")
