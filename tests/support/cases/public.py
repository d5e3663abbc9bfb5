"""Where the public data is. docs/data.md says how to lay it out."""

import os
from pathlib import Path


def public_data(part=""):
    """The path of a file or folder under `$STRATAL_TEST_DATA/data`, which must exist."""
    root = os.environ.get("STRATAL_TEST_DATA")
    if not root or not (path := Path(root, "data", part)).exists():
        raise FileNotFoundError(
            f"STRATAL_TEST_DATA must name a folder with data/{part}; see docs/data.md"
        )
    return path
