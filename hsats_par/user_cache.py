"""Where what is slow to make is kept on this machine. It can be deleted at any time."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

import platformdirs


def cached_folder(name: str) -> Path:
    """Writable, whatever it takes."""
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


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
