"""What the installer decides to do. Small scripts stand in for venv and pip."""

import os
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-ins are shell scripts")

FAKE_PYTHON = """#!/bin/sh
here=$(dirname "$0")
case "$*" in
"-m venv "*)
    mkdir -p "$3/bin" && cp "$0" "$3/bin/python" && echo venv >> "$3/../log" ;;
"-m pip "*)
    echo "$*" | grep -o 'editable [^ ]*' >> log
    echo "pip chatter"
    [ -e offline ] && exit 1
    [ -e no-pins ] && echo "$*" | grep -q constraint && exit 1
    printf '#!/bin/sh\\necho "$PWD" "$@"; exit 7\\n' > "$here/stratal"; chmod +x "$here/stratal" ;;
esac
"""


@pytest.fixture
def root(tmp_path, pytestconfig):
    root = tmp_path / "a checkout"
    shutil.copytree(pytestconfig.rootpath / "installer", root / "installer")
    for name in ("pyproject.toml", "constraints.txt", "log"):
        (root / name).write_text("")
    (tmp_path / "python").write_text(FAKE_PYTHON)
    (tmp_path / "python").chmod(0o755)
    return root


@pytest.fixture
def prepare(installer, root, monkeypatch):
    """Prepare the environment, and return the steps that this took."""

    def prepare(folder=root, **options):
        (folder / "log").write_text("")
        with monkeypatch.context() as patch:
            patch.setattr(sys, "executable", str(root.parent / "python"))
            installer.environment.Environment(folder).prepare(**options)
        return (folder / "log").read_text().splitlines()

    return prepare


def test_second_run_installs_nothing_until_the_project_changes(prepare, root):
    assert prepare() == ["venv", "editable .[zgy]"]
    assert prepare() == []
    assert prepare(tests=True) == ["editable .[zgy,test]"]
    assert prepare() == []
    (root / "pyproject.toml").write_text("# changed")
    assert prepare() == ["editable .[zgy,test]"]


@pytest.mark.parametrize("lost", ["receipt.json", "bin/python", "bin/stratal"])
def test_half_made_environment_is_made_again(prepare, root, lost):
    prepare()
    (root / ".stratal-env/lib/half").mkdir(parents=True)
    (root / ".stratal-env" / lost).unlink()
    assert prepare() == ["venv", "editable .[zgy]"]
    assert not (root / ".stratal-env/lib/half").exists()


def test_moved_checkout_gets_a_new_environment(prepare, root):
    prepare()
    assert prepare(root.rename(root.with_name("moved"))) == ["venv", "editable .[zgy]"]


def test_failed_update_keeps_the_working_environment(prepare, root):
    prepare()
    (root / "offline").touch()
    with pytest.raises(SystemExit, match="check the network"):
        prepare(tests=True)
    assert prepare() == []


def test_newest_versions_are_tried_where_the_tested_ones_do_not_exist(prepare, root):
    (root / "no-pins").touch()
    assert prepare() == ["venv", "editable .[zgy]", "editable .[zgy]"]


@pytest.mark.parametrize("arguments", [[], ["info", "my cube.sgy"]])
def test_run_keeps_the_callers_folder_output_and_status(prepare, root, tmp_path, arguments):
    prepare()
    (root / "constraints.txt").write_text("# so that pip runs, and talks")
    (root / "installer/system.py").write_text("say = install_missing = lambda *words: True")
    command = [sys.executable, root / "installer/run.py", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    expected = f"{tmp_path} info my cube.sgy\n" if arguments else f"{root} demo\n"
    assert (done.returncode, done.stdout) == (7, expected)
