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
CALLEE = "from .kernels import kernel\n\n@kernel\ndef gain():\n    return {}\n"
RUN = """
import numba
from release.core.survey.caller import scaled
print(scaled(1), len(scaled.stats.cache_hits), repr(numba.config.CACHE_LOCATOR_CLASSES))
"""


def test_a_release_keeps_its_kernels_when_moved_and_drops_them_when_upgraded(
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
    assert run(tmp_path / "first") == ["2", "0", "''"]

    moved = shutil.copytree(tmp_path / "first", tmp_path / "a copy", copy_function=shutil.copy)
    assert run(moved) == ["2", "1", "''"]

    (moved / "release/core/survey/callee.py").write_text(CALLEE.format(3))
    assert run(moved) == ["3", "0", "''"]
