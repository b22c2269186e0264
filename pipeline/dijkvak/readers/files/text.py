"""Bytes and text from a file, however it was saved."""

import codecs
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dijkvak.core.errors import InputError, refusal
from dijkvak.core.text import Text, dutch

LARGEST_FILE = 200_000_000  # bytes; the surface lines of a whole water board are a quarter of this
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
LONGEST_CAUSE = 200  # characters of a library's own message


def line_of(name: str, number: int) -> Text:
    return Text(f"{name}, line {number}", f"{name}, regel {number}")


def exists(path: Path) -> bool:
    """Return whether a path exists. A forbidden name, or a share out of reach, does not."""
    try:
        return path.exists()
    except (OSError, ValueError):
        return False


def require_file(path: Path) -> None:
    if not exists(path):
        raise refusal(
            f"{path}: the file does not exist. Check its name and folder.",
            f"{path}: het bestand bestaat niet. Controleer de naam en de map.",
        )


def unreadable(path: Path, cause: object) -> InputError:
    if isinstance(cause, RecursionError):
        return too_deep(path.name)
    cause = str(cause)[:LONGEST_CAUSE]
    return refusal(
        f"{path.name}: the file can't be read ({cause}). Save or export it again.",
        f"{path.name}: het bestand is niet te lezen ({cause}). Sla het opnieuw op.",
    )


def too_deep(name: str) -> InputError:
    return refusal(
        f"{name}: lists or keys are nested too deeply. Check its brackets, or export it again.",
        f"{name}: lijsten of sleutels zijn te diep genest. Controleer de haakjes, of exporteer "
        "opnieuw.",
    )


def too_large(path: Path, limit: int, unit: str) -> InputError:
    return refusal(
        f"{path.name}: this is over the limit of {limit} {unit}. Split it, or keep only what "
        "the project needs.",
        f"{path.name}: het bestand overschrijdt het maximum van {limit} {dutch(unit)}. "
        "Splits het, of houd alleen over wat voor het project nodig is.",
    )


def require_unpackable(path: Path, archive: zipfile.ZipFile, largest: int) -> None:
    if sum(part.file_size for part in archive.infolist()) > largest:
        raise too_large(path, largest // 10**6, Text("MB unpacked", "MB uitgepakt"))


def zipped_names(path: Path, largest: int) -> list[str]:
    """Return the names of the files in a ZIP file, which may unpack to this many bytes."""
    with zipfile.ZipFile(path) as archive:
        require_unpackable(path, archive, largest)
        names = (name.replace("\\", "/") for name in archive.namelist())  # as PowerShell packs
    return [name for name in names if not name.startswith("__MACOSX")]


def in_zip(path: Path, name: str) -> str:
    """Return the name by which GDAL opens a file in a ZIP file."""
    return f"/vsizip/{{{path.absolute().as_posix()}}}/{name}"


@contextmanager
def within_memory(path: Path) -> Iterator[None]:
    """Refuse a file that is within the limits, but still too much for a small machine."""
    try:
        yield
    except MemoryError:
        raise refusal(
            f"{path.name}: the file does not fit in memory. Split it.",
            f"{path.name}: het bestand past niet in het geheugen. Splits het.",
        ) from None


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    require_file(path)
    try:
        if not path.is_file():
            raise refusal(
                f"{path}: this is not a file. Name the file itself.",
                f"{path}: dit is geen bestand. Geef het pad van het bestand zelf op.",
            )
        if path.stat().st_size > largest:
            raise too_large(path, largest // 10**6, "MB")
        with within_memory(path):
            return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error.strerror) from None


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("dijkvak.cp1252", _as_cp1252)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 without its mark shows in the zeros between the letters."""
    for mark, encoding in MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.count(0) <= len(head) // 3:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def decoded(data: bytes) -> str:
    """Return the text of a file, by its byte order mark or else as UTF-8.

    Bytes that are no UTF-8 are read in the code page of a Dutch Windows.
    """
    encoding = _wide_encoding(data[:200])
    text = data.decode(encoding or "utf-8", errors="replace" if encoding else "dijkvak.cp1252")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    return text.replace("\r", "\n").rstrip("\x1a\x00")


def read_text(path: Path, largest: int = LARGEST_FILE) -> str:
    with within_memory(path):
        return decoded(read_bytes(path, largest))
