"""Where compiled kernels are kept on this machine."""

import atexit
import os
import shutil
import sys
import tempfile
from functools import cache
from hashlib import sha256
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np
import platformdirs

SOURCES = Path(__file__).parent


@cache
def cache_folder() -> Path:
    """A writable folder whose name changes with anything that the machine code depends on.

    Numba only notices a change to a function's own file, and would run stale code after a change to a callee.
    """
    name = f"kernels-{fingerprint(SOURCES)}"
    preferred = os.environ.get("HSATS_PAR_CACHE") or platformdirs.user_cache_dir("hsats-par")
    if _usable(Path(preferred, name)):
        return Path(preferred, name)
    # The cache holds code, so one in the shared temporary folder must belong to this user.
    user = os.getuid() if hasattr(os, "getuid") else 0
    fallback = Path(tempfile.gettempdir(), f"hsats-par-{user}-{name}")
    if _usable(fallback) and fallback.lstat().st_uid == user:
        return fallback
    throwaway = tempfile.mkdtemp(prefix="hsats-par-")
    atexit.register(shutil.rmtree, throwaway, ignore_errors=True)
    return Path(throwaway)


def fingerprint(sources: Path) -> str:
    # Numba files its entries by the sources' location and the processor, so those count too.
    toolchain = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
    digest = sha256(repr((toolchain, llvmlite.binding.get_host_cpu_name(), str(sources))).encode())
    for source in sorted(sources.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
