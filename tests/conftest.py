import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# The layer under which overlapping parallel kernels would abort; Linux would otherwise hide it.
os.environ["NUMBA_THREADING_LAYER"] = "workqueue"

settings.register_profile(
    "stratal",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("stratal")


@pytest.fixture(scope="session")
def shared():
    """The folder that holds the public `data/`; see docs/data.md."""
    folder = os.environ.get("STRATAL_TEST_DATA")
    if not folder or not (Path(folder) / "data").is_dir():
        pytest.skip("STRATAL_TEST_DATA does not name the folder of public test data")
    return Path(folder)
