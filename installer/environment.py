"""The private Python environment that run.py, check.py and bundle.py share."""

import sys

# This file keeps to old syntax, so that an old Python gets as far as saying this.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("Stratal needs Python 3.11 or later; install one and run this with it.")

import hashlib
import importlib.util
import json
import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import system

ROOT = Path(__file__).resolve().parent.parent


class Environment:
    """A virtual environment inside a checkout, with that checkout installed in it."""

    def __init__(self, root: Path = ROOT) -> None:
        self.root = root
        self.folder = root / ".stratal-env"
        self.scripts = self.folder / ("Scripts" if os.name == "nt" else "bin")
        self._receipt = self.folder / "receipt.json"  # there only once an install has finished

    def program(self, name: str) -> str:
        return str(self.scripts / (name + (".exe" if os.name == "nt" else "")))

    def variables(self) -> dict[str, str]:
        """Environment variables under which its programs see no other Python's packages."""
        foreign = ("PYTHONHOME", "PYTHONPATH", "PIP_USER", "PIP_TARGET", "PIP_PREFIX")
        variables = {name: value for name, value in os.environ.items() if name not in foreign}
        variables["PATH"] = os.pathsep.join([str(self.scripts), *os.get_exec_path()])
        return variables

    def prepare(self, *, tests: bool = False, bundle: bool = False) -> None:
        """Make, mend or update the environment. If it is up to date this takes a moment."""
        try:
            self.folder.mkdir(exist_ok=True)
            with _lock(self.folder / "lock"):
                self._prepare({"zgy": True, "test": tests, "bundle": bundle})
        except OSError as error:
            sys.exit(
                f"Cannot set up {self.folder}: {error.strerror}; "
                f"put the checkout where you can write and there is 2 GB free."
            )

    def _prepare(self, wanted: dict[str, bool]) -> None:
        old = self._read_receipt()
        new = {"root": str(self.root), "sources": self._digest()}
        if old.get("root") != new["root"] or not self._works():
            old = {}
            self._create()
        extras = [name for name in wanted if wanted[name] or old.get(name)]
        new |= dict.fromkeys(extras, True)
        if new == old:
            return
        self._receipt.unlink(missing_ok=True)
        installed = self._install(extras)
        self._receipt.write_text(json.dumps(new if installed else old), "utf-8")
        if not installed:
            sys.exit("The install failed, as pip says above; check the network and run this again.")

    def _read_receipt(self) -> dict[str, object]:
        try:
            return dict(json.loads(self._receipt.read_text("utf-8")))
        except (OSError, ValueError, TypeError):
            return {}

    def _digest(self) -> str:
        files = self.root / "pyproject.toml", self.root / "constraints.txt"
        return hashlib.sha256(b"\0".join(file.read_bytes() for file in files)).hexdigest()

    def _works(self) -> bool:
        """False once the Python that it was made from has been removed or upgraded."""
        if not Path(self.program("stratal")).exists():
            return False
        try:
            return self._python("-c", "import pip", stderr=subprocess.DEVNULL)
        except OSError:
            return False

    def _create(self) -> None:
        system.say(f"Making a private environment in {self.folder}.")
        self._receipt.unlink(missing_ok=True)
        for old in self.folder.iterdir():
            if old.is_dir() and not old.is_symlink():
                shutil.rmtree(old)
        if importlib.util.find_spec("ensurepip") is None and not system.install_venv():
            sys.exit(1)
        if subprocess.call([sys.executable, "-m", "venv", str(self.folder)], stdout=sys.stderr):
            sys.exit("Python could not make an environment; install its venv and pip packages.")
        (self.folder / ".gitignore").write_text("*\n", "utf-8")

    def _install(self, extras: list[str]) -> bool:
        system.say("Installing Stratal and its libraries; the first time takes a few minutes.")
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        install += ["--editable", f".[{','.join(extras)}]"]
        if self._python(*install, "--only-binary", ":all:", "--constraint", "constraints.txt"):
            return True
        system.say("The tested versions could not be installed here; trying the newest that fit.")
        return self._python(*install, "--prefer-binary")

    def _python(self, *arguments: str, stderr: int | None = None) -> bool:
        # The command's own output, such as `info --json`, is all that may reach stdout.
        command = [self.program("python"), *arguments]
        options = {"cwd": self.root, "env": self.variables(), "stdout": sys.stderr}
        return subprocess.call(command, stderr=stderr, **options) == 0


def copy_as_installed(root: Path, folder: Path) -> None:
    """Put the source under `folder/stratal`, for tools that do not follow `package-dir`."""
    for name in ("app", "core", "resources"):  # copied, as links need a privilege on Windows
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(root / name, folder / "stratal" / name, ignore=ignore)


@contextmanager
def _lock(path: Path) -> Iterator[None]:
    """Keep a second installer from taking the first one's work for a half-made environment."""
    with path.open("w") as file:
        if sys.platform == "win32":
            import msvcrt

            try:
                msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
            except OSError:
                sys.exit("Stratal is being installed in another window; wait for that to finish.")
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield
