"""Compile a numerical function with numba, and keep the machine code on disk."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise, but NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp"}


def kernel(function: Function) -> Function:
    """Where the cache folder cannot be written, numba falls back to the user's own cache."""
    config: Any = numba.config
    configured = config.CACHE_DIR
    folder = Path(inspect.getfile(function)).parent
    config.CACHE_DIR = str(Path(configured or folder / "__pycache__") / f"kernels-{_fingerprint(folder)}")
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", fastmath=_FAST_MATH)(function))
    finally:
        config.CACHE_DIR = configured


@cache
def _fingerprint(folder: Path) -> str:
    """numba notices a change in a function's own file only, not in the files of the kernels that it calls."""
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(b"".join(source for source in sources if b"@kernel" in source)).hexdigest()[:12]
