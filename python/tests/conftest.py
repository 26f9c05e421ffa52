import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest


def pytest_configure(config):
    """Build the program unless TANDEM_BINARY names it. dimod's tests need it when collected."""
    if "TANDEM_BINARY" not in os.environ:
        folder = Path(tempfile.mkdtemp())
        config.add_cleanup(lambda: shutil.rmtree(folder))
        root = Path(__file__).parents[2]
        subprocess.run(
            ["go", "build", "-o", folder, "./cmd/tandem"], cwd=root, check=True
        )
        os.environ["TANDEM_BINARY"] = str(next(folder.iterdir()))


@pytest.fixture(scope="session")
def tandem():
    """The program under test."""
    return os.environ["TANDEM_BINARY"]
