# PyInstaller's recipe. installer/bundle.py prepares its inputs and runs it.

import json
import plistlib
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, copy_metadata

from desktop import PROJECT, SOURCE, SYSTEM, WORK, contents

here, source = Path(SPECPATH), SOURCE / "stratal"
needed = contents.distributions()

modules = [
    *contents.modules_in(source),
    *(f"vtkmodules.vtk{n}" for n in contents.VTK_MODULES.split()),
]
# The source goes in as files too: the kernel cache is named for it.
datas = [(source, "stratal"), *((info, info.name) for info in SOURCE.glob("*.dist-info"))]
for package in contents.TAKEN_WHOLE:
    modules += contents.modules_in(Path(find_spec(package).origin).parent)
    datas += collect_data_files(package)
for name in needed:
    datas += copy_metadata(name)

analysis = Analysis(
    [here / "start.py"],
    pathex=[SOURCE],
    datas=datas,
    hiddenimports=modules,
    excludes=contents.UNUSED_MODULES + contents.strangers(needed),
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG"]}},
)
binaries = [entry for entry in analysis.binaries if contents.is_wanted(*entry)]
datas = [entry for entry in analysis.datas if contents.is_wanted(*entry)]
borrowed = [
    path for _, path, kind in binaries if kind == "BINARY" and contents.is_from_system(path)
]
(WORK / "system-libraries.json").write_text(json.dumps(borrowed), "utf-8")

# Linux has one kind of program. Elsewhere a console program would open a terminal beside the
# window, and a windowed one would print nothing.
consoles = {"stratal": True} | ({} if SYSTEM == "linux" else {"stratal-window": False})
icon = {"windows": str(WORK / "stratal.ico"), "macos": str(WORK / "stratal.icns")}.get(SYSTEM)
archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        [("X utf8", None, "OPTION")],  # or with no locale, as in a batch job, text would be ASCII
        exclude_binaries=True,
        name=name,
        console=console,
        icon=icon,
        upx=False,
    )
    for name, console in consoles.items()
]
folder = COLLECT(*programs, binaries, datas, name="stratal", upx=False)

if SYSTEM == "macos":
    BUNDLE(
        folder,
        name="Stratal.app",
        icon=icon,
        version=PROJECT["version"],
        bundle_identifier="org.stratal.Stratal",
        info_plist=plistlib.loads((here / "macos" / "Info.plist").read_bytes()),
    )
