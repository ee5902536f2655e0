"""The commands: a thin shell over the Python calls."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

from xlcovid.api.language import speaking
from xlcovid.cli import output, wildcards
from xlcovid.cli.console import Console
from xlcovid.cli.grammar import asked_language, parser
from xlcovid.errors import UserError


def _run(console: Console, command: str, **arguments: Any) -> int:
    if command in ("install", "uninstall", "doctor"):
        return _connect(command, arguments["lang"])
    if command == "demo":
        from xlcovid.api.demo import demo

        demo(say=console.say, **arguments)
        return 0
    from xlcovid.api import calls

    arguments |= {"say": console.say, "progress": console.progress}
    if command == "table":
        calls.write_table(output.write, **arguments)
    elif command == "inspect":
        plan = calls.inspect(**arguments)
        if arguments["output"] is None:
            output.write([plan])
    else:
        (calls.build if command == "build" else calls.refresh)(**arguments)
    return 0


def _connect(command: str, lang: str | None) -> int:
    from xlcovid.hosts import commands

    if command == "doctor":
        return 0 if commands.doctor(output.line) else 1
    if command == "install":
        commands.install("en" if lang == "en" else "es", output.line)
    else:
        commands.uninstall(output.line)
    return 0


def parsed(words: Sequence[str]) -> dict[str, Any]:
    """A command's name and arguments, as keywords of the Python calls."""
    lang = asked_language(words)  # it may stand before the command
    return wildcards.expanded(vars(parser().parse_args(words))) | {"lang": lang}


def status_of(work: Callable[[Console, Sequence[str]], int], argv: Sequence[str] | None) -> int:
    """Does the work in the user's language, and turns each failure into a message and an exit status."""
    # The arrays are small: starting a pool of BLAS threads costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(1_000_000)  # a workbook is many small objects and few cycles
    if argv is None:  # the process is ours, and need not tidy a workbook away as it ends
        atexit.register(gc.freeze)
    words, console = sys.argv[1:] if argv is None else argv, Console()
    try:
        with speaking(asked_language(words)), closing(console), output.checked():
            status = work(console, words)
    except BrokenPipeError:  # the reader has had enough, as `head` does
        status = 0
    except (UserError, OSError) as error:
        console.say(f"xlcovid: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 2 if console.lost_a_message else status


def main(argv: Sequence[str] | None = None) -> int:
    return status_of(lambda console, words: _run(console, **parsed(words)), argv)
