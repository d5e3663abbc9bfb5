"""Amounts of memory: as users write them, and as the machine has them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..survey import StratalError
from ..survey.memory import resident_bytes
from ..survey.wording import spell_bytes

# Python, the libraries and the compiler of the kernels, before any array.
PROGRAM_BYTES = 380_000_000
WORKER_BYTES = PROGRAM_BYTES + 20_000_000  # with Dask, but with nothing that draws
SCHEDULER_BYTES = 80_000_000  # Dask in this process, and multiprocessing's helper process
LEAST_LOCAL_BYTES = SCHEDULER_BYTES + WORKER_BYTES + 50_000_000  # for a local cluster of one

FLAGS = "raise --memory", "crop or decimate with --inlines, --crosslines or --z"

_SHARE = 0.7  # of the free memory
_AMOUNT = re.compile(r"(\d+\.?\d*|\.\d+) *([kmgt])(i?)b?")
_CGROUP = Path("/sys/fs/cgroup")


def parse_bytes(text: str) -> int:
    """Such as "2GB", "1.5 GiB" or "800m". GB is 10^9 bytes, and GiB 2^30."""
    found = _AMOUNT.fullmatch(text.strip().lower())
    if not found or len(text) > 30:
        raise StratalError(f"{text!r} is not an amount of memory; give one like 2GB or 800MB.")
    number, prefix, binary = found.groups()
    return int(float(number) * (1024 if binary else 1000) ** ("kmgt".index(prefix) + 1))


def require_memory(estimate: float, budget: int, what: str, choices: Sequence[str] = FLAGS) -> None:
    """Refuse work that would not fit. `choices` are two or more remedies."""
    if estimate > budget:
        raise StratalError(
            f"{what} needs {spell_bytes(1.005 * estimate)} of memory and may use "
            f"{spell_bytes(budget)}; {', '.join(choices[:-1])}, or {choices[-1]}."
        )


def machine_bytes() -> int:
    """All the memory that there is, within the limit of any container or batch job."""
    import psutil  # slow to load, and `stratal --help` imports this module

    return min([psutil.virtual_memory().total, *_group_limits()])


def default_budget() -> int:
    """A share of the memory that is free, within the limit of any container or batch job."""
    import psutil

    return int(_SHARE * min(psutil.virtual_memory().available + resident_bytes(), machine_bytes()))


def _group_limits() -> list[int]:
    """The limits of this process's Linux control group and its parents, in either version."""
    limits = []
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers in ("", "memory"):
                name = "memory.limit_in_bytes" if controllers else "memory.max"
                innermost = Path(group.lstrip("/"))
                for folder in (innermost, *innermost.parents):
                    with suppress(OSError, ValueError):
                        limits.append(int((_CGROUP / controllers / folder / name).read_text()))
    return limits
