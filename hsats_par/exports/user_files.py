"""Writes a file that a user named, without overwriting what they did not offer."""

from pathlib import Path

from hsats_par.model.errors import InputError
from hsats_par.results.files import write_atomically
from hsats_par.results.folder import TABLE_FILES
from hsats_par.results.manifest import MANIFEST


def write_for_user(path: Path, content: bytes, overwrite: bool) -> None:
    if path.name in (MANIFEST, *TABLE_FILES):
        raise InputError(f"{path}: that name is kept for the files of a result folder")
    if path.exists() and not overwrite:
        raise InputError(
            f"{path} exists, and may hold someone's edits. Choose another --to, or give --overwrite"
        )
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
    except (PermissionError, NotADirectoryError, IsADirectoryError, FileExistsError) as error:
        raise InputError(f"Cannot write {path}: {error.strerror}") from None
