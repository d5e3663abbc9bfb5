import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

FOLDERS = ("app", "core", "resources")


def test_wheel_holds_every_module_and_resource(pytestconfig, tmp_path):
    root, source = pytestconfig.rootpath, tmp_path / "source"
    for folder in FOLDERS:
        shutil.copytree(
            root / folder, source / folder, ignore=shutil.ignore_patterns("__pyc*", ".*")
        )
    files = {
        f"stratal/{f.relative_to(source).as_posix()}" for f in source.rglob("*") if f.is_file()
    }
    for file in [root / "pyproject.toml", root / "README.md", *root.glob("LICENSE*")]:
        shutil.copy(file, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run(build, cwd=source, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == files


def test_every_dependency_has_a_plain_pin(pytestconfig):
    def key(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    lines = (pytestconfig.rootpath / "constraints.txt").read_text().splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    project = tomllib.loads((pytestconfig.rootpath / "pyproject.toml").read_text())["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["test"]
    assert set(map(key, wanted)) <= set(map(key, pins))
