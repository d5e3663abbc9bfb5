"""pyseistr's side of speed.py, run in its own environment. Its arrays have the sample first."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from pyseistr import dip3dc, pwpaintc

scratch = Path(sys.argv[1])
cube = np.load(scratch / "part.npy").T.copy()
start = time.perf_counter()
dip3dc(cube)
slopes_seconds = time.perf_counter() - start

# Its painting is 2-D: along the middle crossline, and from there along each inline.
across, along = np.load(scratch / "slopes.npy")
ni, nx, nz = along.shape
spine, sections = across[:, nx // 2].T.copy(), [section.T.copy() for section in along]
start = time.perf_counter()
seeds = pwpaintc(spine, np.arange(nz, dtype=np.float32), order=2, i0=ni // 2, eps=0.1)
for section, seed in zip(sections, seeds.T, strict=True):
    pwpaintc(section, seed, order=2, i0=nx // 2, eps=0.1)
paint_seconds = time.perf_counter() - start
(scratch / "peer.json").write_text(json.dumps({"slopes": slopes_seconds, "paint": paint_seconds}))
