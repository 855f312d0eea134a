"""Compile a numerical function with numba, and keep the machine code on disk."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: reordered sums depend on where arrays lie in memory, so the same input could give another answer.
_OPTIONS: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Where the cache folder cannot be written, numba falls back to the user's own cache."""
    config: Any = numba.config
    configured = config.CACHE_DIR
    folder = Path(inspect.getfile(function)).parent
    config.CACHE_DIR = str(Path(configured or folder / "__pycache__") / f"kernels-{_fingerprint(folder)}")
    try:
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        config.CACHE_DIR = configured


@cache
def _fingerprint(folder: Path) -> str:
    """numba notices a change in a function's own file only, not in the files of the kernels that it calls."""
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    kernels = b"".join(source for source in sources if b"@kernel" in source)
    return hashlib.sha256(kernels + repr(_OPTIONS).encode()).hexdigest()[:12]
