"""Output that is cut short never passes for whole."""

import os
import subprocess
import sys

import pytest

from tests.support.tables import wave, write_days

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.parametrize("unbuffered", ["", "1"])


@pytest.fixture
def command(tmp_path, unbuffered):
    write_days(tmp_path / "a.csv", new_cases=wave(400))

    def run(*args, room=resource.RLIM_INFINITY, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
        """A limit on size acts as a disk that fills: a write is taken in part, and the next fails."""
        return subprocess.run(
            [sys.executable, "-B", "-m", "xlcovid", *args],
            cwd=tmp_path,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            stdout=stdout,
            stderr=stderr,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        )

    return run


@pytest.mark.parametrize("args", [["table", "a.csv"], ["table", "a.csv", "--kind", "latest"], ["--help"]])
def test_a_disk_with_no_room_for_the_last_byte_or_the_first(command, tmp_path, args):
    size = len(command(*args).stdout)
    for room, status in ((size, 0), (size - 1, 2), (0, 2)):
        with (tmp_path / "out").open("wb") as file:
            done = command(*args, room=room, stdout=file)
        assert (done.returncode, b"the output is incomplete" in done.stderr) == (status, bool(status))
        assert b"Exception" not in done.stderr


def test_notes_that_are_lost_stop_no_work_but_show_in_the_status(command, tmp_path):
    whole = command("table", "a.csv")
    with (tmp_path / "log").open("wb") as log:
        done = command("table", "a.csv", room=len(whole.stderr) - 1, stderr=log)
    assert (done.returncode, done.stdout) == (2, whole.stdout)


def test_a_reader_that_has_had_enough_is_no_failure(command):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as closed:
        assert command("table", "a.csv", stdout=closed, stderr=closed).returncode == 0
