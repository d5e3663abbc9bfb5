"""Run the linters and all the tests: `python3 installer/check.py [PYTEST ARGS]`."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import system
from environment import Environment, copy_as_installed

WINDOW_TESTS, COMMAND_TESTS = "tests/app", "tests/app/cli"


class Lane:
    """Checks that run one after another, and write to `output` or else to the terminal."""

    def __init__(self, environment: Environment, output: IO[str] | None = None) -> None:
        self._environment, self._output = environment, output
        self.failed: list[str] = []

    def check(
        self, command: str, *arguments: str, cwd: Path | None = None, **variables: str
    ) -> None:
        environment, (program, *options) = self._environment, command.split()
        print(f"== {command}", file=self._output, flush=True)
        if subprocess.call(
            [environment.program(program), *options, *arguments],
            cwd=cwd or environment.root,
            env=environment.variables() | variables,
            stdout=self._output,
            stderr=self._output,
        ):
            self.failed.append(command)

    def lint(self) -> None:
        root = self._environment.root
        self.check("ruff check")
        self.check("ruff format --check")
        with tempfile.TemporaryDirectory() as folder:
            copy_as_installed(root, Path(folder))
            places = (
                f"--config-file={root / 'pyproject.toml'}",
                f"--cache-dir={root / '.mypy_cache'}",
            )
            self.check("mypy -p stratal", *places, cwd=Path(folder))
        self.check("lint-imports")

    def test(self, command: str, *arguments: str, cwd: Path | None = None) -> None:
        with virtual_display() as display:
            self.check(command, *arguments, cwd=cwd, **display)


def main(arguments: list[str]) -> int:
    """Run every check, even after one has failed, and name those that did."""
    if not system.install_missing():
        return 1
    system.install_browser()
    environment = Environment()
    environment.prepare(tests=True)
    failed = some(environment, arguments) if arguments else everything(environment)
    if failed:
        print(f"Failed: {', '.join(failed)}.")
    return 1 if failed else 0


def some(environment: Environment, arguments: list[str]) -> list[str]:
    """The linters, and pytest with the caller's arguments."""
    lane = Lane(environment)
    lane.lint()
    # A test's path is the caller's; with none, pytest must start from the root to find them.
    names_a_path = any(os.path.lexists(word.split("::")[0]) for word in arguments)
    lane.test("pytest", *arguments, cwd=Path.cwd() if names_a_path else None)
    return lane.failed


def everything(environment: Environment) -> list[str]:
    """The window's tests keep one core busy, so the others run beside them."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on the other's core
    with tempfile.TemporaryFile("a+", errors="replace") as output, ThreadPoolExecutor(1) as pool:
        first, second = Lane(environment), Lane(environment, output)
        beside = pool.submit(second.test, f"pytest {WINDOW_TESTS} --ignore={COMMAND_TESTS}")
        first.lint()
        others = sorted(
            path.relative_to(environment.root).as_posix()
            for path in (environment.root / "tests").iterdir()
            if path.match("test_*.py") or any(path.glob("**/test_*.py"))
        )
        first.test("pytest", *(COMMAND_TESTS if path == WINDOW_TESTS else path for path in others))
        beside.result()
        output.seek(0)
        print(output.read(), end="")
    return first.failed + second.failed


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
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
