"""Standard error: the messages, and on a terminal a progress bar for long work."""

import sys
from typing import Any

from xlcovid.cli import output
from xlcovid.text import message

_LONG_WORK = {"bytes": 5_000_000, "regions": 2}


class Console:
    def __init__(self) -> None:
        self._bar: Any = None
        self._stream = output.buffered(sys.stderr)
        self.lost_a_message = False

    def say(self, line: str) -> None:
        """A log that cannot be written stops no work, but the exit status must tell of it."""
        if self._bar is not None:
            self._bar.write(line, file=sys.stderr)
        elif self._stream:  # pythonw has none
            try:
                print(line, file=self._stream, flush=True)
            except OSError as error:
                output.give_up(self._stream)
                self.lost_a_message |= not output.reader_left(error)

    def progress(self, unit: str, done: int, total: int) -> None:
        if done >= total:
            self.close()
        elif total >= _LONG_WORK[unit] and sys.stderr and sys.stderr.isatty():
            if self._bar is None or self._bar.total != total:
                self.close()
                self._bar = _bar(unit, total)
            self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def _bar(unit: str, total: int) -> Any:
    from tqdm import tqdm

    return tqdm(
        desc=message("Leyendo", "Reading") if unit == "bytes" else message("Regiones", "Regions"),
        total=total,
        unit_scale=unit == "bytes",
        bar_format="{l_bar}{bar}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}]",
        leave=False,
        file=sys.stderr,
    )
