import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def tandem(tmp_path_factory):
    """The program under test: TANDEM_BINARY, or else a fresh build."""
    if "TANDEM_BINARY" not in os.environ:
        folder = tmp_path_factory.mktemp("bin")
        root = Path(__file__).parents[2]
        subprocess.run(
            ["go", "build", "-o", folder, "./cmd/tandem"], cwd=root, check=True
        )
        os.environ["TANDEM_BINARY"] = str(next(folder.iterdir()))
    return os.environ["TANDEM_BINARY"]
