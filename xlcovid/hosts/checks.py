"""What `doctor` reports, and the one real call that it makes through every link."""

import subprocess
from typing import NamedTuple

SAMPLE = (337334, 342813, 386054)  # the paper's window, whose Rg is 1.030


class Check(NamedTuple):
    link: str
    passed: bool
    remedy: str


def is_sample_result(printed: str) -> bool:
    return printed.strip().startswith("1.02999")


def run_python(interpreter: str, code: str) -> str:
    """The last line that the code prints, or why it could not run."""
    try:
        done = subprocess.run(
            [interpreter, "-P", "-c", code], capture_output=True, text=True, timeout=120, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    return ((done.stderr if done.returncode else done.stdout).strip().splitlines() or ["no output"])[-1]


def interpreter_check(interpreter: str) -> Check:
    printed = run_python(interpreter, f"from xlcovid.udfs import RG; print(RG{SAMPLE})")
    remedy = f"{printed}. Install xlcovid in that Python, or run xlcovid install from the one that has it"
    return Check(f"{interpreter} calculates RG", is_sample_result(printed), remedy)
