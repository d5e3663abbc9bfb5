"""The desktop bundle: what goes into it, how it is built, and how it is tried."""

import platform
import sys
import tomllib

from environment import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
NAME = f"stratal-{PROJECT['version']}-{SYSTEM}-{platform.machine().lower()}"
ARCHIVE = ROOT / "dist" / (NAME + (".zip" if SYSTEM == "windows" else ".tar.gz"))
WORK = ROOT / "build" / "bundle"
SOURCE = WORK / "source"
