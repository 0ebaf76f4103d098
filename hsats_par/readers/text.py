"""The one place where files are read and bytes become text."""

import codecs
import gzip
import io
import logging
import re
import unicodedata
import zlib
from collections.abc import Sequence
from pathlib import Path

from hsats_par.model.errors import InputError
from hsats_par.model.limits import MAX_FILE_BYTES, refuse_too_large

log = logging.getLogger(__name__)

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
GZIP_MARK = b"\x1f\x8b"
CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# What text from another code page looks like when it is read as Western European.
GARBLED = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][¡-¬®-³¹¼-¿\xd7÷ƒ„…†‡‰™][A-Za-z]|[£¥³¹¯][A-Za-zó]|[a-z][À-Þ]")


def read_bytes(path: Path) -> bytes:
    try:
        refuse_too_large(path.stat().st_size, str(path))
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    refuse_too_large(len(content), str(path))
    return content


def as_unpacked(path: Path) -> Path:
    """The name without `.gz`."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _unpacked(path: Path) -> bytes:
    content = read_bytes(path)
    # A browser may have unpacked the file, and kept its name.
    if as_unpacked(path) == path or not content.startswith(GZIP_MARK):
        return content
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: cannot be unpacked; is the file damaged or cut short?") from None
    refuse_too_large(len(content), f"{path}, once unpacked")
    return content


def read_text(path: Path, encoding: str | None = None) -> str:
    return read_texts([path], encoding)[0]


def read_texts(paths: Sequence[Path], encoding: str | None = None) -> list[str]:
    """Files that belong together, with `\\n` line ends. Those that are not Unicode share one code page."""
    contents = {path: _unpacked(path) for path in paths}
    encodings = {path: _unicode_encoding(content) for path, content in contents.items()}
    legacy = [path for path in paths if encodings[path] is None]
    if legacy and encoding is None:
        encoding = _guess_code_page(b"\n".join(contents[path] for path in legacy))
        names = ", ".join(map(str, legacy))
        log.warning(f"{names}: not Unicode, so read as {encoding}; if letters look wrong, set --encoding")
    return [_decode(path, contents[path], encodings[path] or encoding or "utf-8") for path in paths]


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # UTF-16 without a mark: digits and separators leave every other byte zero.
    start = content[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(start) / 4:
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _guess_code_page(content: bytes) -> str:
    # Only the words with unusual bytes tell code pages apart; the rest would drown them out.
    words = [word for word in re.split(rb"[,;\t\r\n\"]+", content[:1_000_000]) if not word.isascii()]
    sample = b" ".join(words)
    western = sample.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not GARBLED.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=CODE_PAGES, threshold=0.5).best()
    return match.encoding if match else "cp1252"


def _decode(path: Path, content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"--encoding: {encoding!r} is not an encoding; try cp1252 or utf-8") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not {encoding} text; save the file as UTF-8") from None
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of old DOS editors
    if "\x00" in text:
        raise InputError(f"{path}: not a text file")
    return unicodedata.normalize("NFC", _plain_line_ends(text).replace("\ufeff", ""))


def _plain_line_ends(text: str) -> str:
    # The usual ones go first, since `re.sub` keeps an object for each line.
    text = text.replace("\r\r\n", "\r\n").replace("\r\n", "\n")
    if "\r\n" in text:
        text = re.sub(r"(?<!\r)\r+\n", "\n", text)
    return text.replace("\r", "\n")
