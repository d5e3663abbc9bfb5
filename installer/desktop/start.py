"""What the bundle's programs run."""

import multiprocessing
import os
import sys

import platformdirs

if __name__ == "__main__":
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # a Windows program with no console
            setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    # PyInstaller names a temporary folder, so that every start would list the system's fonts again.
    os.environ["MPLCONFIGDIR"] = str(platformdirs.user_cache_path("stratal") / "matplotlib")
    multiprocessing.freeze_support()  # a worker process is this program, started again

    from stratal.app.cli.main import main

    sys.exit(main())
