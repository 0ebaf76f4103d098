"""Writes a file that a user named, without overwriting what they did not offer."""

import errno
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from hashlib import file_digest
from pathlib import Path

from hsats_par.model.errors import InputError
from hsats_par.readers.locating import mark_of
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.naming import TABLES
from hsats_par.readers.sheets.workbooks import sheet_names
from hsats_par.results.files import write_atomically
from hsats_par.results.folder import TABLE_FILES
from hsats_par.results.manifest import MANIFEST

# The endings that suit each form of content. One that promises another is refused; any other, or none, is taken.
ENDINGS = {
    "xlsx": ("xlsx",),
    "parquet": ("parquet",),
    "csv": ("csv", "txt"),
    "json": ("json", "txt"),
    "vroom": ("json", "txt"),
    "home-care": ("json", "txt"),
    "geojson": ("geojson", "json", "txt"),
    "sol": ("sol", "txt"),
    "ics": ("ics", "txt"),
    "html": ("html", "htm"),
    "toml": ("toml", "txt"),
}
OTHER_ENDINGS = "xls xlsm ods tsv pdf doc docx md tex xml yaml yml png jpg jpeg svg zip gz feather arrow pkl"
TELLING_ENDINGS = {*OTHER_ENDINGS.split(), *(ending for each in ENDINGS.values() for ending in each)}
# Another name would mend these, which it would not do for a full disk.
BAD_PLACE = (
    errno.EACCES,
    errno.EPERM,
    errno.EROFS,
    errno.ENOENT,
    errno.ENOTDIR,
    errno.EISDIR,
    errno.EEXIST,
    errno.ENAMETOOLONG,
    errno.ELOOP,
)


def ending_of(path: Path) -> str:
    return path.suffix.removeprefix(".").lower()


def write_for_user(
    path: Path, content: bytes, overwrite: bool, inputs: Collection[str] = (), forms: Sequence[str] = ()
) -> None:
    """`inputs` are the marks of the files that were read, and `forms` those of `ENDINGS` that the caller writes."""
    refuse_to_write(path, overwrite, inputs, forms)
    with _writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)


def refuse_to_write(path: Path, overwrite: bool, inputs: Collection[str], forms: Sequence[str] = ()) -> None:
    with _writing(path):
        exists = path.exists()
    if exists and not path.is_file():
        raise InputError(f"Cannot write {path}: it is {'a folder' if path.is_dir() else 'not a plain file'}")
    if exists and _is_an_input(path, inputs):
        raise InputError(f"{path} is one of the inputs, and is never overwritten. Choose another name")
    if path.name in (MANIFEST, *TABLE_FILES):
        raise InputError(f"{path}: that name is kept for the files of a result folder")
    if forms and ending_of(path) in TELLING_ENDINGS.difference(*(ENDINGS[each] for each in forms)):
        wanted = " or ".join(f".{ENDINGS[each][0]}" for each in forms)
        raise InputError(f"{path}: the file would not hold what its name says; let the name end in {wanted}")
    if exists and not overwrite:
        raise InputError(
            f"{path} exists, and may hold someone's edits. Choose another name, or give --overwrite"
        )


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in BAD_PLACE:
            raise
        cause = f"{error.filename} is not a folder" if error.errno == errno.EEXIST else error.strerror
        raise InputError(f"Cannot write {path}: {cause}") from None


def _is_an_input(path: Path, inputs: Collection[str]) -> bool:
    """Planner tables count even where it is not known that they were read."""
    if (
        mark_of(path) in inputs
        or (plain(path.stem) in TABLES and path.suffix.lower() == ".csv")
        or {"jobs", "staff"} <= {*map(plain, sheet_names(path))}
    ):
        return True
    with suppress(OSError), path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest() in inputs
    return False
