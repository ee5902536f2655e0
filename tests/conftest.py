import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def require():
    """Skips a test whose outside need is missing; in CI, where nothing may be, fails it."""

    def check(present, what):
        if not present:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")

    return check


@pytest.fixture(scope="session")
def shared(require):
    """The folder of real data and published figures, beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    require((folder / "data").is_dir(), "the real data in ../shared")
    return folder
