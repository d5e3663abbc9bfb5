"""Time to rasterise a long stroke and a large fault on F3's grid, against copying the marks."""

import time
from functools import partial

import numpy as np

from stratal.core.faults.raster import DrawnMarks, rasterise
from stratal.core.faults.sticks import Fault, Stick
from stratal.core.faults.strokes import Stroke, StrokePlane
from stratal.core.survey import Axis, Geometry, Point

F3 = Geometry(Axis(300, 1, 401), Axis(300, 1, 701), Axis(0, 4, 255, "ms"))
STROKE = Stroke(
    points=tuple(Point(500, 500 + k / 2, 5 * k) for k in range(200)),
    plane=StrokePlane.INLINE,
    reach=10,
)
FAULT = Fault(
    "Across the survey",
    tuple(
        Stick(tuple(Point(inline, 400 + 0.3 * inline + z / 12, z) for z in (0, 400, 1016)))
        for inline in range(300, 701, 50)
    ),
)


def main() -> None:
    """Print the least processor time of five runs of each."""
    jobs = {
        "copy of the marks": np.ones(F3.shape, np.int8).copy,
        "stroke of 200 points": partial(rasterise, F3, [STROKE]),
        "fault of 9 sticks": partial(rasterise, F3, [], [FAULT]),
        "both, on one inline": lambda: DrawnMarks(F3, [STROKE], [FAULT])[200],
    }
    seconds = dict.fromkeys(jobs, np.inf)
    for name, job in [*jobs.items()] * 5:
        start = time.thread_time()
        job()
        seconds[name] = min(seconds[name], time.thread_time() - start)
    for name, taken in seconds.items():
        print(
            f"{name:<22}{1000 * taken:6.1f} ms {taken / seconds['copy of the marks']:5.2f} copies"
        )


if __name__ == "__main__":
    main()
