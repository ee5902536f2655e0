"""Finding LibreOffice, and giving it one job in a profile of its own."""

import contextlib
import os
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

SETTINGS = Path("user", "registrymodifications.xcu")
NO_SETTINGS = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<oor:items xmlns:oor="http://openoffice.org/2001/registry" '
    'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">\n'
    "</oor:items>\n"
)


def program() -> str | None:
    usual = (
        Path(os.environ.get("PROGRAMFILES", ""), "LibreOffice", "program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
    )
    return (
        shutil.which("soffice")
        or shutil.which("libreoffice")
        or shutil.which("soffice", path=os.pathsep.join(map(str, usual)))
    )


def with_setting(settings: str, item: str) -> str:
    """The text of a profile's settings, with one more <item> on a line of its own."""
    return settings.replace("</oor:items>", f"{item}\n</oor:items>")


def run(
    soffice: str, profile: Path, args: Sequence[str], seconds: int, variables: Mapping[str, str] | None = None
) -> None:
    """Runs it with no window, so that a LibreOffice that is open is not disturbed. It is ended if late."""
    # On Linux LibreOffice takes the first python3 on the path for its own, and a venv breaks it.
    path = os.pathsep.join([os.defpath, os.environ.get("PATH", "")])
    with subprocess.Popen(
        [soffice, f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore", *args],
        env={**os.environ, **(variables or {}), "PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as office:
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                office.wait(seconds)
        finally:
            if office.poll() is None:
                if sys.platform != "win32":
                    os.killpg(office.pid, 9)
                office.kill()
