"""Write a generated survey, or the F3 cube, as SEG-Y for the window and the other benchmarks.

python benchmarks/write_case.py NAME OUT.sgy [--seed N] [--shape NI NX NT]
"""

import argparse
import sys
from pathlib import Path

from mirrored import write_mirrored

from stratal.core import write_segy

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.cases import basins, cubes


def main() -> None:
    """Only `f3` needs the public data of docs/data.md."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("name", choices=["f3", *cubes.CASES, *basins.CASES])
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shape", type=int, nargs=3, help="one inline gives a 2-D line")
    given = parser.parse_args()
    if given.name == "f3":
        write_mirrored(given.out, copies=(1, 1))
    else:
        make = cubes.make if given.name in cubes.CASES else basins.make
        shape = {"shape": tuple(given.shape)} if given.shape else {}
        write_segy(given.out, make(given.name, given.seed, **shape).volume)


if __name__ == "__main__":
    main()
