"""The failures that users are told about."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class UserError(Exception):
    """A mistake in the call or the data. The command line prints the message and exits with 2."""


class Answer(NamedTuple):
    """One way to settle a choice: words for a list, and keyword options of the Python calls."""

    label: str
    options: Mapping[str, Any]

    def added_to(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The options of the call that asked, with this answer. Its `column` and `where` join theirs."""
        joined = dict(options)
        for name, value in self.options.items():
            before = joined.get(name)
            both = isinstance(value, Mapping) and isinstance(before, Mapping)
            joined[name] = {**before, **value} if both and before else value
        return joined


class ChoiceNeeded(UserError):
    """The data can be read in several ways. Put `question` to a person, and call again with an answer.

    The message names the command's options instead, for a run that nobody watches.
    """

    def __init__(self, message: str, question: str = "", answers: Sequence[Answer] = ()) -> None:
        super().__init__(message)
        self.question, self.answers = question, tuple(answers)


class MissingColumn(UserError):
    """A column that is needed, or that --column names, is not in the data."""


class ColumnNeeded(ChoiceNeeded, MissingColumn):
    """No header says which column is the one needed, but some could be."""


class CellError(ValueError):
    """A worksheet function has no result. A cell shows `code`; the message gives the reason."""

    code = "#VALUE!"

    def __float__(self) -> float:
        """So that an array of numbers and errors converts in one step."""
        return float("nan")


class InvalidInput(CellError):
    """The wrong kind of input: text, a blank, a block where a series is due."""


class NoAnswer(CellError):
    """The inputs are of the right kind, but no answer exists."""

    code = "#NUM!"


class TooFewDays(CellError):
    code = "#N/A"


class InputError(CellError):
    """An input cell holds an error, which passes through."""

    def __init__(self, message: str, code: str = "#VALUE!") -> None:
        super().__init__(message)
        self.code = code
