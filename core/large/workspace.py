"""The scratch folder of a large run, and the finished stages from which it resumes."""

import dataclasses
import hashlib
import io
import pickle
import shutil
import uuid
import weakref
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..disk.atomic import atomic_path, flush
from ..disk.outputs import clear_folder, folder_bytes, output_folder
from ..disk.staging import holding
from ..survey import StratalError
from ..survey.wording import spell_bytes
from .executor import Executor
from .steps import LazyResult, Step
from .stored import Stored
from .streaming import bind, lazy_arrays, stream
from .workers import Workers

Result = TypeVar("Result")

SCRATCH = ".stratal-scratch"

_LOCK, _IDENTITY = "lock", "identity"


class Workspace(Executor):
    """Streams steps through a scratch folder, on `workers`. Make one with `open_workspace`."""

    resumable = True

    def __init__(self, folder: Path, workers: Workers) -> None:
        super().__init__()
        self.folder, self.workers = folder, workers
        self._removals: dict[str, Any] = {}
        self._find_stages()

    def run(self, step: Step[..., Any, LazyResult], *args: object, **kwargs: object) -> LazyResult:
        """The files of a result are removed when it is dropped, unless a stage has kept them."""
        arguments = bind(step, *args, **kwargs)
        if not lazy_arrays([*arguments.values()]):
            return super().run(step, **arguments)
        stem = self.folder / uuid.uuid4().hex[:16]
        result: LazyResult = stream(step, arguments, self.workers, stem)
        for array in lazy_arrays(result):
            if isinstance(array, Stored):
                removal = weakref.finalize(array, shutil.rmtree, array.folder, ignore_errors=True)
                self._removals[array.folder.name] = removal
        return result

    def stage(self, name: str, compute: Callable[[], Result]) -> Result:
        """What `compute` gives, or gave before the run was interrupted.

        It may hold numbers, arrays of either kind, and the core's dataclasses and named tuples.
        """
        if name in self.finished:
            kept: Result = _StageUnpickler(self.finished[name], self.folder).load()
            return kept
        result = compute()
        writer = _StagePickler()
        writer.dump(result)
        for array in writer.arrays:
            if removal := self._removals.pop(array.folder.name, None):
                flush(array.folder)
                removal.detach()
        record = writer.file.getvalue()
        with atomic_path(self.folder / f"{name}.stage") as partial:
            partial.write_bytes(hashlib.sha256(record).digest() + record)
        self.finished[name] = record
        return result

    def _find_stages(self) -> None:
        """Keep the stages that are whole, and remove all else that an earlier run left."""
        kept = {_LOCK, _IDENTITY}
        for path in self.folder.glob("*.stage"):
            content = path.read_bytes()
            reader = _StageUnpickler(record := content[32:], self.folder)
            if hashlib.sha256(record).digest() == content[:32]:
                with suppress(pickle.UnpicklingError):
                    reader.load()
                    if all(array.is_whole() for array in reader.arrays):
                        self.finished[path.stem] = record
                        kept |= {path.name, *(array.folder.name for array in reader.arrays)}
        clear_folder(self.folder, kept)


def scratch_folder(output: Path, scratch: Path | None) -> Path:
    """Where the run that writes `output` works: inside it, or in its own part of `scratch`."""
    if scratch is None:
        return output.absolute() / SCRATCH
    name = hashlib.sha256(repr(str(output.resolve())).encode()).hexdigest()[:12]
    return scratch.absolute() / f"{SCRATCH.lstrip('.')}-{name}"


@contextmanager
def open_workspace(
    folder: Path, identity: object, workers: Workers, *, also_kept: Sequence[Path] = ()
) -> Iterator[Workspace]:
    """Work in `folder`, from `scratch_folder`. It is removed unless an error leaves stages to keep.

    The `repr` of `identity` must say all that the results depend on: the stages of a run with
    another identity are thrown away. An error that leaves stages gets a note of where they are,
    which names any of the folders `also_kept` too.
    """
    digest = hashlib.sha256(repr((version("stratal"), identity)).encode()).hexdigest().encode()
    with output_folder(folder), _locked(folder):
        marker = folder / _IDENTITY
        if not marker.is_file() or marker.read_bytes() != digest:
            clear_folder(folder, {_LOCK})
            with atomic_path(marker) as partial:
                partial.write_bytes(digest)
        workspace = Workspace(folder, workers)
        try:
            yield workspace
            workspace.finished.clear()
        except BaseException as error:
            if workspace.finished:
                Workspace(folder, workers)  # removes all but the stages
                error.add_note(_kept_sentence([folder, *filter(Path.exists, also_kept)]))
            raise
        finally:
            if not workspace.finished:
                clear_folder(folder, {_LOCK})


def discard_workspace(folder: Path) -> None:
    """Remove what an interrupted run left in `folder`, unless a run is working there."""
    with suppress(StratalError, OSError):
        if (folder / _IDENTITY).is_file():
            with _locked(folder):
                clear_folder(folder, {_LOCK})


def _kept_sentence(folders: Sequence[Path]) -> str:
    return (
        f"The finished stages ({spell_bytes(sum(map(folder_bytes, folders)))}) are kept in "
        f"{' and '.join(map(str, folders))}; run the same command to go on, or delete them."
    )


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    is_free = False
    try:
        with holding(folder) as is_free:
            if not is_free:
                raise StratalError(
                    f"Another run is working in {folder}; wait for it, or choose another folder."
                )
            yield
    finally:
        if is_free and not (folder / _IDENTITY).exists():
            shutil.rmtree(folder, ignore_errors=True)


class _StagePickler(pickle.Pickler):
    """Stored arrays are recorded by name, so that a scratch folder can be moved."""

    def __init__(self) -> None:
        self.file = io.BytesIO()
        self.arrays: list[Stored] = []
        super().__init__(self.file, protocol=5)

    def persistent_id(self, array: object) -> object:
        if not isinstance(array, Stored):
            return None
        self.arrays.append(array)
        return array.folder.name, array.edges, array.dtype.str, array.axis, array.stride

    def reducer_override(self, value: Any) -> Any:
        """Numpy's own way of pickling could also make arrays of pointers, so it is not used."""
        if not isinstance(value, np.ndarray | np.generic):
            return NotImplemented
        raw = pickle.PickleBuffer(np.ravel(value).view(np.uint8).data)
        shape = value.shape if isinstance(value, np.ndarray) else None
        return _numbers, (_plain_type(value.dtype.str).str, shape, raw)


def _numbers(kind: str, shape: tuple[int, ...] | None, raw: bytes) -> Any:
    """An array from its bytes, or a scalar if it has no shape."""
    values = np.frombuffer(raw, _plain_type(kind))
    return values[0] if shape is None else values.reshape(shape)


def _plain_type(kind: str) -> np.dtype[Any]:
    if (dtype := np.dtype(kind)).kind not in "biufc":
        raise pickle.UnpicklingError(f"{dtype} is not a type of number")
    return dtype


class _StageUnpickler(pickle.Unpickler):
    """Scratch is often a shared disk, so what is found there can make data and run no code."""

    def __init__(self, record: bytes, folder: Path) -> None:
        super().__init__(io.BytesIO(record))
        self.arrays: list[Stored] = []
        self._folder = folder

    def persistent_load(self, record: Any) -> Stored:
        name, edges, kind, *layout = record
        folder = self._folder / Path(name).name
        self.arrays.append(Stored(folder, edges, _plain_type(kind), *layout))
        return self.arrays[-1]

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _numbers.__name__):
            return _numbers
        if module.startswith("stratal.core.") and "." not in name:
            with suppress(ImportError, AttributeError):
                found = super().find_class(module, name)
                is_data = dataclasses.is_dataclass(found) or hasattr(found, "_fields")
                if is_data and found.__module__ == module:
                    return found
        raise pickle.UnpicklingError(f"{module}.{name} is not data")
