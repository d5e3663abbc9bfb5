"""Tasks that a worker process can import."""

import os
import time
from pathlib import Path

from stratal.core.survey import StratalError
from stratal.core.survey.blocks import thread_count


def square(number, progress, seconds=0.0):
    time.sleep(seconds)
    return number**2


def whereabouts(progress):
    time.sleep(0.05)
    return os.getpid(), thread_count()


def refuse(once_there: Path, progress):
    while not once_there.exists():
        progress.check()
        time.sleep(0.01)
    raise StratalError("This tile is bad; mend it.")


def linger(flag: Path, progress):
    """Runs until cancelled, and is slow to stop. The flag exists meanwhile."""
    flag.touch()
    try:
        while True:
            progress.check()
            time.sleep(0.01)
    finally:
        time.sleep(0.2)
        flag.unlink()
