"""The bulletin's lists, worked out from the counts that the workbook keeps."""

from xlcovid.choices import Choices
from xlcovid.data.breakdown import Breakdown
from xlcovid.data.options import Say
from xlcovid.workbook.saved.package import Book


def renew(book: Book, breakdown: Breakdown | None, choices: Choices, say: Say) -> None:
    """Fills whichever of the bulletin's lists the workbook has, for the week and method of its inputs."""
