"""What this process holds, and handing freed memory back to the system."""

import ctypes
import sys


def resident_bytes() -> int:
    """The memory that this process holds now."""
    import psutil  # slow to load, and `stratal --help` imports this module

    return psutil.Process().memory_info().rss


def release_freed_memory() -> None:
    """The GNU allocator keeps a solver's temporary arrays, about a cube's worth, unless asked."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
