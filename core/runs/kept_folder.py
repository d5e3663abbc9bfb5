"""The kept horizons in a folder of results, beside which a user may have put files too."""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..disk.atomic import atomic_path

KEPT_FOLDER = "kept"
_RECORD = ".kept.json"  # the name and digest of each file that the last export wrote


def replace_earlier(results: Path, written: Iterable[Path], inputs: Iterable[Path]) -> int:
    """Note the files just `written`, and remove the last export's others. Returns how many.

    A file stays if it has been changed since, or is one of the `inputs`.
    """
    folder, record = results / KEPT_FOLDER, results / _RECORD
    now = {path.name: _digest(path) for path in written}
    try:
        earlier = dict(json.loads(record.read_bytes()))
    except (OSError, ValueError, TypeError):
        earlier = {}
    # Not by name: where letter case does not count, Top.csv may be the new top.csv.
    spared = [path for path in (*inputs, *(folder / name for name in now)) if path.exists()]
    removed = 0
    for path in list(folder.glob("*")):
        with suppress(OSError):
            ours = path.name in earlier and earlier[path.name] == _digest(path)
            if ours and not any(path.samefile(other) for other in spared):
                path.unlink()
                removed += 1
    if now:
        with atomic_path(record) as partial:
            partial.write_text(json.dumps(now, indent=2) + "\n", "utf-8")
    elif earlier:
        with suppress(OSError):
            record.unlink()
            folder.rmdir()
    return removed


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
