"""The public cases and field data, from the folder that STRATAL_TEST_DATA names."""

import importlib
import os
import sys
from pathlib import Path

import numpy as np

from stratal.core import Volume

if not os.environ.get("STRATAL_TEST_DATA"):
    sys.exit("Set STRATAL_TEST_DATA to the folder that holds cases/ and data/.")
FOLDER = Path(os.environ["STRATAL_TEST_DATA"])
sys.path.append(str(FOLDER / "cases"))
basins, cubes, f3, field, score = (
    importlib.import_module(name) for name in ("basins", "cubes", "f3", "field", "score")
)


def line(name: str) -> Volume:
    """One of the 2-D lines."""
    return Volume.from_array(np.load(FOLDER / "data" / "lines" / f"{name}.npy"))
