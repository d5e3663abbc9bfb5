"""Each job that Stratal does to SEG-Y itself, beside segyio's way of doing it.

python benchmarks/against_segyio.py speed   processor time, as a ratio to Stratal's
python benchmarks/against_segyio.py ibm     wrong values among random IBM floats
python benchmarks/against_segyio.py files   the public SEG-Y files of docs/data.md
"""

import sys
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
import segyio
import segyio._segyio  # `tools.native` uses it, and does not import it
from loading import convert_to_ibm

from stratal.core import Progress, Volume, open_survey, write_segy
from stratal.core.io.segy.headers import CROSSLINE, INLINE, X, Y
from stratal.core.io.segy.samples import decode, ibm_doubles

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.cases.public import public_data


def compare(job: str, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    """The least of five runs each, taken in turn."""
    best = [np.inf, np.inf]
    for side, work in [(0, ours), (1, theirs)] * 5:
        start = time.process_time()
        work()
        best[side] = min(best[side], time.process_time() - start)
    print(f"{job:32}{1e3 * best[0]:7.1f} ms; segyio takes {best[1] / best[0]:4.1f} times that")


def speed() -> None:
    """On a cube of 20,000 traces of 500 samples."""
    volume = Volume.from_array(np.random.default_rng(0).normal(size=(100, 200, 500)))
    with tempfile.TemporaryDirectory() as folder:
        path, other = Path(folder, "ours.sgy"), Path(folder, "theirs.sgy")
        compare(
            "write a cube",
            lambda: write_segy(path, volume),
            lambda: segyio.tools.from_array(str(other), volume.data, format=5),
        )
        convert_to_ibm(path, 500)
        survey, fields = open_survey(path), (INLINE, CROSSLINE, X, Y)
        block = survey.source.raw_samples(np.arange(800))
        with segyio.open(path, ignore_geometry=True) as file:
            compare(
                "read four fields of every header",
                lambda: survey.source.columns(fields, Progress()),
                lambda: [file.attributes(each.byte)[:] for each in fields],
            )
            compare("read every IBM sample", survey.read, lambda: file.trace.raw[:])
        compare(
            "convert a block of IBM floats",
            lambda: decode(block, "ibm", "big"),
            lambda: segyio.tools.native(block),
        )


def ibm() -> None:
    """Of those within the range of float32. An unnormalised one has a first hex digit of 0."""
    words = np.random.default_rng(0).integers(0, 2**32, (1000, 1000), np.uint32)
    exact, raw = ibm_doubles(words), words.astype(">u4").view(np.uint8)
    fits, is_normal = (np.abs(exact) > 1.2e-38) & (np.abs(exact) < 3.4e38), words & 0xF00000 > 0
    for name, values in (
        ("Stratal", decode(raw, "ibm", "big")),
        ("segyio", segyio.tools.native(raw)),
    ):
        for kind, among in ("normalised", fits & is_normal), ("unnormalised", fits & ~is_normal):
            print(f"{name:8}{kind:13}{np.sum(values[among] != exact[among]):7} of {among.sum()}")


def _outcome(path: Path) -> str:
    survey = open_survey(path)
    traces = survey.source
    opener = segyio.su.open if traces.is_su else segyio.open
    try:
        with opener(path, ignore_geometry=True, endian=traces.byte_order) as file:
            samples, text = file.trace.raw[:], b"" if traces.is_su else bytes(file.text[0])
    except (RuntimeError, OSError, ValueError, IndexError):
        return "refused"
    ours = traces.samples(np.arange(traces.count))
    if not np.array_equal(np.float32(samples), np.float32(ours), equal_nan=True):
        return "other samples"
    texts = text.decode("latin-1"), survey.text_header
    words = {"".join(c for c in each if c.isascii() and c.isalnum()) for each in texts}
    return "the same" if len(words) == 1 else "another text header"


def files() -> None:
    """The library is told each file's byte order and whether it is SU, and skips the geometry."""
    paths = [
        p for p in sorted(public_data("segy").rglob("*")) if p.is_file() and p.suffix != ".npy"
    ]
    with warnings.catch_warnings(action="ignore"):
        outcomes = {path: _outcome(path) for path in paths}
    print(*(f"{p.name}: {said}" for p, said in outcomes.items() if said != "the same"), sep="\n")
    print(f"{len(paths)} files:", dict(Counter(outcomes.values())))


if __name__ == "__main__":
    verbs = {verb.__name__: verb for verb in (speed, ibm, files)}
    if len(sys.argv) != 2 or sys.argv[1] not in verbs:
        sys.exit(__doc__)
    verbs[sys.argv[1]]()
