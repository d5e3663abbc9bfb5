"""Install Stratal if need be, and start it: `python3 installer/run.py [ARGS]`.

With no arguments it shows the demo or, where there is no display, writes the demo's results to
demo-output in the checkout.
"""

import os
import subprocess
import sys

import system
from environment import Environment


def main() -> int:
    """Hand the arguments to `stratal`, in the caller's folder."""
    system.install_missing()  # the commands that open no window work without them
    environment = Environment()
    environment.prepare()
    if not sys.argv[1:]:
        os.chdir(environment.root)
    command = [environment.program("stratal"), *(sys.argv[1:] or ["demo"])]
    if os.name == "posix":
        os.execve(command[0], command, environment.variables())
    return subprocess.call(command, env=environment.variables())


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
