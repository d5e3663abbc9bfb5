"""Run the linters and all the tests: `python3 installer/check.py [PYTEST ARGS]`."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import system
from environment import Environment, copy_as_installed


def main() -> int:
    """Run every check, even after one has failed, and name those that did."""
    if not system.install_missing():
        return 1
    environment = Environment()
    environment.prepare(tests=True)
    root, failed = environment.root, []

    def check(command: str, *arguments: str, cwd: Path = root, **variables: str) -> None:
        print(f"== {command}", flush=True)
        program, *options = command.split()
        words = [environment.program(program), *options, *arguments]
        if subprocess.call(words, cwd=cwd, env=environment.variables() | variables):
            failed.append(command)

    check("ruff check")
    check("ruff format --check")
    with tempfile.TemporaryDirectory() as folder:
        copy_as_installed(root, Path(folder))
        places = f"--config-file={root / 'pyproject.toml'}", f"--cache-dir={root / '.mypy_cache'}"
        check("mypy -p stratal", *places, cwd=Path(folder))
    check("lint-imports")
    with virtual_display() as display:
        # A test's path is the caller's; with none, pytest must start from the root to find them.
        names_a_path = any(os.path.lexists(word.split("::")[0]) for word in sys.argv[1:])
        check("pytest", *sys.argv[1:], cwd=Path.cwd() if names_a_path else root, **display)
    if failed:
        print(f"Failed: {', '.join(failed)}.")
    return 1 if failed else 0


@contextmanager
def virtual_display() -> Iterator[dict[str, str]]:
    """The variables that send windows to a new Xvfb, which leaves a real desktop in peace."""
    if sys.platform != "linux" or not shutil.which("Xvfb"):
        yield {}
        return
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "2560x1600x24"]
    command += ["-nolisten", "tcp", "-noreset"]
    with tempfile.TemporaryFile("w+") as log:
        server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
        try:
            number = server.stdout.readline().strip()  # written once the server is ready
            if not number:
                log.seek(0)
                sys.exit(f"Xvfb did not start:\n{log.read()}")
            yield {"DISPLAY": f":{number}", "QT_QPA_PLATFORM": "xcb"}
        finally:
            server.terminate()
            server.communicate()


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
