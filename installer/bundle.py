"""Build the desktop bundle, as an archive in dist/: `python3 installer/bundle.py`."""

import argparse
import os
import subprocess
import sys

import system
from environment import ROOT, Environment


def main() -> int:
    """Run the build, or the trial, in an environment that has what it needs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--check", action="store_true", help="build nothing; unpack the archive and use it (Linux)"
    )
    parser.add_argument(
        "--here", action="store_true", help="use this Python's packages, not a private environment"
    )
    options = parser.parse_args()
    if not system.install_missing():
        return 1
    python, variables = sys.executable, dict(os.environ)
    if not options.here:
        environment = Environment()
        environment.prepare(bundle=True)
        python, variables = environment.program("python"), environment.variables()
    module = "desktop.trial" if options.check else "desktop.build"
    return subprocess.call([python, "-m", module], cwd=ROOT / "installer", env=variables)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
