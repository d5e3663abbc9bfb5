"""The bundle's small parts. `installer/bundle.py --check` tries the whole."""

import importlib
import os
import shutil
import subprocess
import sys
import time

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it is for Linux")


@pytest.fixture
def desktop(installer):
    yield lambda name: importlib.import_module(f"desktop.{name}")
    for name in [name for name in sys.modules if name.partition(".")[0] == "desktop"]:
        del sys.modules[name]


def unpack(pytestconfig, folder):
    """A bundle whose program writes down its argument."""
    shutil.copytree(pytestconfig.rootpath / "installer/desktop/linux", folder)
    shutil.copy(pytestconfig.rootpath / "resources/stratal.svg", folder)
    (folder / "stratal").write_text('#!/bin/sh\nprintf %s "$1" > "$HOME/a"; mv ~/a ~/opened\n')
    (folder / "stratal").chmod(0o755)
    return folder


def run(home, *command):
    variables = {"HOME": str(home), "PATH": os.environ["PATH"], "LANG": "C.UTF-8"}
    return subprocess.check_output(command, env=variables, text=True)


@linux_only
@pytest.mark.skipif(
    not (shutil.which("gio") and shutil.which("update-mime-database")), reason="needs a desktop"
)
@pytest.mark.parametrize("name", ["my tools", 'Jo\'s "100%" $5 \\ `né`'])
def test_the_desktop_opens_a_survey_with_the_bundle(pytestconfig, tmp_path, name):
    run(tmp_path, unpack(pytestconfig, tmp_path / name) / "install.sh")
    for file, kind in [("a line.SGY", "x-segy"), ("work.stratal", "x-stratal-project")]:
        (tmp_path / file).write_bytes(b"PK\3\4" + bytes(99))
        assert kind in run(tmp_path, "gio", "info", "-a", "standard::content-type", tmp_path / file)
    entry = tmp_path / ".local/share/applications/stratal.desktop"
    run(tmp_path, "gio", "launch", entry, tmp_path / "a line.SGY")
    deadline = time.monotonic() + 20
    while not (tmp_path / "opened").exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    assert (tmp_path / "opened").read_text() == str(tmp_path / "a line.SGY")


@linux_only
def test_installing_follows_a_move_and_removing_leaves_nothing(pytestconfig, tmp_path):
    first, link = unpack(pytestconfig, tmp_path / "first"), tmp_path / ".local/bin/stratal"
    run(tmp_path, first / "install.sh")
    moved = first.rename(tmp_path / "moved here")
    run(tmp_path, moved / "install.sh")
    assert link.resolve() == moved / "stratal"
    run(tmp_path, moved / "install.sh", "--remove")
    assert not link.is_symlink()
    assert not list((tmp_path / ".local").rglob("*stratal*"))


@linux_only
def test_another_stratal_on_the_path_is_left_alone(pytestconfig, tmp_path):
    bundle, link = unpack(pytestconfig, tmp_path / "bundle"), tmp_path / ".local/bin/stratal"
    link.parent.mkdir(parents=True)
    link.symlink_to("from-pipx")
    assert "alone" in run(tmp_path, bundle / "install.sh")
    run(tmp_path, bundle / "install.sh", "--remove")
    assert str(link.readlink()) == "from-pipx"


def test_the_bundle_takes_what_the_libraries_need_and_no_test_tools(desktop):
    needed = desktop("contents").distributions()
    assert {"llvmlite", "pyqt6-qt6", "vtk", "distributed", "psutil", "pyzgy"} <= set(needed)
    assert not {"pytest", "mypy", "xtgeo", "pandas"} & set(needed)


@linux_only
def test_the_host_keeps_the_libraries_that_its_graphics_driver_uses(desktop):
    def is_wanted(folder, name):
        return desktop("contents").is_wanted(name, f"{folder}/{name}", "BINARY")

    assert not is_wanted("/lib", "libstdc++.so.6")
    assert is_wanted("/lib", "libxcb-cursor.so.0")
    assert is_wanted("/env/site-packages/vtkmodules", "libvtkCommonCore.so")
