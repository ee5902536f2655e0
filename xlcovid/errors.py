"""The failures that users are told about."""


class UserError(Exception):
    """A mistake in the call or the data. The command line prints the message and exits with 2."""


class MissingColumn(UserError):
    """A column that is needed, or that --column names, is not in the data."""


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
