import os
import subprocess
import sys

import pytest

from tests.support.office import Office
from tests.support.vba_excel import xlwings_server


@pytest.fixture(scope="package")
def install(libreoffice):
    """Runs `xlcovid install` with its settings in a folder, and gives LibreOffice's profile."""
    if sys.platform != "linux":
        pytest.skip("drives Linux's LibreOffice")

    def installed(folder):
        environment = os.environ | {"XDG_CONFIG_HOME": str(folder), "XLCOVID_LIBREOFFICE_PROFILE": ""}
        command = [sys.executable, "-m", "xlcovid", "install"]
        subprocess.run(command, env=environment, check=True, capture_output=True)
        return folder / "libreoffice" / "4"

    return installed


@pytest.fixture(scope="package")
def profile(install, tmp_path_factory):
    return install(tmp_path_factory.mktemp("settings"))


@pytest.fixture(scope="package")
def office(profile):
    with Office(profile) as started:
        yield started


@pytest.fixture(scope="package")
def call_udf():
    with xlwings_server() as call:
        yield call
