import importlib.util
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="system packages are Linux's")


@pytest.fixture
def bare(installer, monkeypatch, tmp_path):
    """Make a machine that lacks one library and Xvfb, whose package manager only keeps a log."""

    def bare(manager, *, user):
        (tmp_path / manager).write_text(f'#!/bin/sh\necho "$@" >> "{tmp_path}/log"\n')
        (tmp_path / manager).chmod(0o755)
        (tmp_path / "env").symlink_to(shutil.which("env"))
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.delenv("DISPLAY", raising=False)
        monkeypatch.setattr("os.geteuid", lambda: user)
        monkeypatch.setattr(installer.system, "_loads", lambda name: "xcb-cursor" not in name)
        return installer.system

    return bare


def test_root_gets_the_missing_packages_installed(bare, tmp_path):
    assert bare("apt-get", user=0).install_missing()
    install = "install -y --no-install-recommends libxcb-cursor0 xvfb"
    assert (tmp_path / "log").read_text().splitlines() == ["update", install]


def test_a_browser_is_installed_only_when_asked_for_and_missing(bare, tmp_path):
    system = bare("apt-get", user=0)
    system.install_missing()
    assert "chromium" not in (tmp_path / "log").read_text()
    system.install_browser()
    log = (tmp_path / "log").read_text()
    assert log.endswith("install -y --no-install-recommends chromium\n")
    (tmp_path / "google-chrome").touch(0o755)
    system.install_browser()
    assert (tmp_path / "log").read_text() == log


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get install -y --no-install-recommends libxcb-cursor0 xvfb"),
        ("dnf", "sudo dnf install -y 'libxcb-cursor.so.0()(64bit)' xorg-x11-server-Xvfb"),
        ("pacman", "sudo pacman -S --needed --noconfirm xcb-util-cursor xorg-server-xvfb"),
    ],
)
def test_other_users_are_given_the_command(bare, tmp_path, capsys, manager, command):
    assert not bare(manager, user=1000).install_missing()
    assert command in capsys.readouterr().err
    assert not (tmp_path / "log").exists()


@pytest.mark.skipif(not shutil.which("readelf"), reason="needs binutils")
def test_every_library_that_qt_links_to_is_listed(installer):
    qt = Path(importlib.util.find_spec("PyQt6").origin).parent / "Qt6"
    modules = "Core", "DBus", "Gui", "Network", "OpenGL", "Svg", "Test", "Widgets", "XcbQpa"
    files = [qt / f"lib/libQt6{module}.so.6" for module in modules]
    files += [qt / "plugins/platforms/libqxcb.so", *qt.glob("plugins/xcbglintegrations/*")]
    listing = subprocess.check_output(["readelf", "-d", *files], text=True)
    needed = set(re.findall(r"NEEDED.*\[(.+)\]", listing)) - {f.name for f in qt.glob("lib/*")}
    everywhere = r"ld-linux|lib(c|m|z|dl|rt|pthread|resolv|gcc_s|stdc\+\+|brotlicommon)\.so"
    needed = {name for name in needed if not re.match(everywhere, name)}
    assert "libxcb-cursor.so.0" in needed
    assert needed <= set(installer.system.LIBRARIES)


@pytest.mark.skipif(not shutil.which("Xvfb"), reason="needs Xvfb")
def test_virtual_display_lasts_as_long_as_its_block(installer):
    with installer.check.virtual_display() as variables:
        socket = Path("/tmp/.X11-unix", variables["DISPLAY"].replace(":", "X"))
        assert socket.is_socket()
    assert not socket.exists()
