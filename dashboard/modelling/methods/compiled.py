"""Compile a numerical function with numba, and keep the machine code on disk."""

import hashlib
import inspect
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from dashboard.errors import InputError
from dashboard.settings import Settings

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: reordered sums depend on where arrays lie in memory, so the same input could give another answer.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """With nowhere at all to write, it is compiled afresh in each process."""
    config: Any = numba.config
    configured = config.CACHE_DIR
    folder = cache_folder(Path(inspect.getfile(function)).parent, configured)
    config.CACHE_DIR = str(folder or "")
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = configured


@cache
def cache_folder(sources: Path, configured: str) -> Path | None:
    """numba must be able to write a cache even to read it, so one that is read-only is copied to where it can."""
    name = f"kernels-{_fingerprint(sources)}"
    usual = Path(configured or sources / "__pycache__") / name
    if _is_writable(usual):
        return usual
    for parent in _private_folders():
        if _is_writable(folder := parent / name):
            with suppress(OSError):
                _copy_what_is_missing(usual, folder)
            return folder
    return None


def _private_folders() -> Iterator[Path]:
    """A cache is code that will be run, so none is kept where another account could have put one."""
    with suppress(OSError, InputError):
        (data := Settings.from_environment().data_dir).mkdir(mode=0o700, parents=True, exist_ok=True)
        yield data / "kernels"
    with suppress(OSError):
        if hasattr(os, "getuid"):
            (own := Path(tempfile.gettempdir()) / f"lagwise-{os.getuid()}").mkdir(mode=0o700, exist_ok=True)
            if own.lstat().st_uid == os.getuid() and not own.lstat().st_mode & 0o077:
                yield own
        yield Path(tempfile.mkdtemp(prefix="lagwise-"))


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for each in (folder, *(inner for inner in folder.iterdir() if inner.is_dir())):
            tempfile.TemporaryFile(dir=each).close()
    except OSError:
        return False
    return True


def _copy_what_is_missing(source: Path, target: Path) -> None:
    """Each file appears whole, since several workers may start at once."""
    for path in source.glob("*/*.nb[ic]"):
        if not (copy := target / path.relative_to(source)).exists():
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(path, partial := copy.with_suffix(f".{os.getpid()}"))
            partial.replace(copy)


@cache
def _fingerprint(folder: Path) -> str:
    """numba notices a change in a function's own file only, not in the files of the kernels that it calls."""
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    kernels = b"".join(source for source in sources if b"@kernel" in source)
    return hashlib.sha256(kernels + repr(_OPTIONS).encode()).hexdigest()[:12]
