import os
import shutil
import subprocess
import sys

CALLER = """
from .callee import gain
from .kernels import kernel

@kernel
def scaled(x):
    return x * gain()
"""
CALLEE = """
from .. import (
    tuning,
)
from .kernels import kernel

@kernel
def gain():
    return {} * tuning.SCALE
"""
RUN = """
import numba
from release.core.survey.caller import scaled
print(scaled(1), len(scaled.stats.cache_hits), repr(numba.config.CACHE_LOCATOR_CLASSES))
"""


def test_kernels_are_compiled_again_only_when_something_that_they_import_changes(
    pytestconfig, tmp_path
):
    def run(place):
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", RUN]
        return subprocess.check_output(command, cwd=place, env=variables, text=True).split()

    survey = tmp_path / "first/release/core/survey"
    survey.mkdir(parents=True)
    for name in ("kernels.py", "kernel_cache.py"):
        shutil.copy(pytestconfig.rootpath / "core/survey" / name, survey)
    (survey / "caller.py").write_text(CALLER)
    (survey / "callee.py").write_text(CALLEE.format(2))
    (survey.parent / "tuning.py").write_text("SCALE = 1")
    (survey.parents[1] / "pyproject.toml").touch()
    assert run(tmp_path / "first") == ["2", "0", "''"]

    moved = shutil.copytree(tmp_path / "first", tmp_path / "a copy", copy_function=shutil.copy)
    (moved / "release/core/survey/unrelated.py").write_text("SCALE = 7")
    assert run(moved) == ["2", "1", "''"]

    (moved / "release/core/survey/callee.py").write_text(CALLEE.format(3))
    assert run(moved) == ["3", "0", "''"]

    (moved / "release/core/tuning.py").write_text("SCALE = 5")
    assert run(moved) == ["15", "0", "''"]
