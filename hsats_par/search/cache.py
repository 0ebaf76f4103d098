"""Where compiled kernels are kept on this machine."""

import sys
from functools import cache
from hashlib import sha256
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np

from hsats_par.model.problem import LOAD_TOLERANCE
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.user_cache import cached_folder

SOURCES = Path(__file__).parent.parent
PACKAGES = ("search", "bounds")  # that have kernels


@cache
def cache_folder() -> Path:
    """A writable folder whose name changes with anything that the machine code depends on.

    Numba only notices a change to a function's own file, and would run stale code after a change to a callee.
    """
    return cached_folder(f"kernels-{fingerprint(SOURCES)}")


def fingerprint(sources: Path) -> str:
    # Numba files its entries by the sources' location and the processor, so those count too.
    toolchain = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
    tolerances = TIME_TOLERANCE, LOAD_TOLERANCE  # which are compiled in
    digest = sha256(
        repr((toolchain, tolerances, llvmlite.binding.get_host_cpu_name(), str(sources))).encode()
    )
    kernels = [source for package in PACKAGES for source in sorted((sources / package).rglob("*.py"))]
    for source in kernels:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
