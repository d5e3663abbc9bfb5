"""What the bundle holds, beyond or short of what PyInstaller finds by following imports."""

import re
import sys
from collections.abc import Iterable, Iterator
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path, PurePath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from . import PROJECT

# These import their own modules by name, or read their own files.
TAKEN_WHOLE = ["cmap", "distributed", "numcodecs", "pyvista", "pyvista_validation", "zarr"]

# ZGY is read by the module openzgy in pyzgy, which needs none of pyzgy's own requirements, and by
# zfpy if it is compressed. Each is taken if it is installed.
ZGY_LIBRARIES = ["pyzgy", "zfpy"]

UNUSED_MODULES = [
    *("_tkinter", "tkinter", "curses", "readline", "pydoc_data", "lib2to3", "vtk"),
    *("vtkmodules.all", "PIL._avif", "PIL.AvifImagePlugin", "PIL.ImageQt", "PIL.ImageTk"),
    *("pyvista._cli", "pyvista.__main__", "pyvista.conftest", "pyvista.ext", "pyvista.trame"),
    *("zarr.testing", "zarr._cli", "distributed.cli", "distributed.utils_test", "dask.dataframe"),
    "pyzgy",
    *("numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),  # kernels are serial
]

# pyvista loads VTK's modules by name. One that Stratal's source imports needs no line here.
VTK_MODULES = """
    ChartsCore CommonColor CommonComputationalGeometry FiltersCore FiltersExtraction FiltersGeneral
    FiltersGeometry FiltersHybrid FiltersModeling FiltersPython FiltersSources FiltersTexture
    IOImage ImagingCore ImagingMath ImagingSources InteractionStyle InteractionWidgets ParallelCore
    PythonContext2D RenderingAnnotation RenderingContextOpenGL2 RenderingFreeType RenderingLabel
    RenderingMatplotlib RenderingOpenGL2 RenderingUI RenderingVolumeOpenGL2 ViewsContext2D
"""

_UNUSED_FILES = re.compile(
    r"Qt6/translations/|Qt6/plugins/(wayland|egl|generic|tls|networkinformation)"
    r"|plugins/platforms/libq(?!xcb|cocoa|offscreen)|libqgtk3|imageformats/(lib)?qpdf"
    r"|Qt6(Pdf|Wayland|WlShell|EglFS|EglFs)|mpl-data/sample_data/|pyvista/examples/.*\.(?!py)"
    r"|\.dist-info/(RECORD|direct_url\.json)|(^|/)tests/|\.(c|h|pyx|pxd)$"
)

# Of Linux's own libraries, those that Python needs and those that many desktops lack. The rest
# must be the host's: an older libstdc++ or libX11, say, would keep its OpenGL driver from loading.
_CARRIED_LIBRARIES = re.compile(
    r"lib(python|ssl|crypto|ffi|bz2|lzma|sqlite3|uuid|expat|mpdec|xkbcommon"
    r"|xcb-(cursor|icccm|image|keysyms|render-util|shape|util|xkb))"
)


def distributions(
    requirements: Iterable[str] = (*PROJECT["dependencies"], *TAKEN_WHOLE),
) -> list[str]:
    """The names of all that Stratal needs on this system, directly or not."""
    seen: set[tuple[str, str]] = set()
    waiting = [(Requirement(text), "") for text in requirements]
    while waiting:
        requirement, asked_extra = waiting.pop()
        if requirement.marker and not requirement.marker.evaluate({"extra": asked_extra}):
            continue
        name = canonicalize_name(requirement.name)
        for extra in ("", *requirement.extras):
            if (name, extra) not in seen:
                seen.add((name, extra))
                waiting += [(Requirement(text), extra) for text in metadata.requires(name) or []]
    return sorted({*(name for name, _ in seen), *filter(find_spec, ZGY_LIBRARIES)})


def strangers(needed: list[str]) -> list[str]:
    """The other installed packages, which the libraries' optional imports would drag in."""
    return [
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier()
        and module not in sys.stdlib_module_names
        and not {*needed, "stratal"} & set(map(canonicalize_name, owners))
    ]


def modules_in(package: Path) -> Iterator[str]:
    """The name of every module in a package's folder, found without importing any."""
    for file in sorted(package.rglob("*")):
        *folders, name = file.relative_to(package.parent).parts
        if file.suffix in (".py", ".so", ".pyd") and "tests" not in folders:
            module = ".".join([*folders, name.partition(".")[0]]).removesuffix(".__init__")
            if not any(f"{module}.".startswith(f"{unused}.") for unused in UNUSED_MODULES):
                yield module


def is_from_system(source: str) -> bool:
    """Whether a binary is a library of the Linux that builds the bundle."""
    is_pythons = {"site-packages", "lib-dynload"} & set(PurePath(source).parts)
    return sys.platform == "linux" and source.startswith("/") and not is_pythons


def is_wanted(destination: str, source: str, kind: str) -> bool:
    """Whether to keep an entry of PyInstaller's list of binaries or of data."""
    if kind == "BINARY" and is_from_system(source):
        return bool(_CARRIED_LIBRARIES.match(PurePath(destination).name))
    return not _UNUSED_FILES.search(PurePath(destination).as_posix())
