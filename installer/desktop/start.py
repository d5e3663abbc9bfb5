"""What the bundle's programs run."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # a Windows program with no console
            setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    multiprocessing.freeze_support()  # a worker process is this program, started again

    from stratal.app.cli.main import main

    sys.exit(main())
