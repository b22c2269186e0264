"""Bytes and text from a file, however it was saved."""

import codecs
from pathlib import Path
from typing import Any

from dijkvak.core.errors import InputError
from dijkvak.core.text import Text

LARGEST_FILE = 500_000_000  # bytes; the surface lines of a whole water board are a tenth of this
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def require_file(path: Path) -> None:
    try:
        found = path.exists()
    except (OSError, ValueError):
        found = False
    if not found:
        raise InputError(
            Text(
                f"{path}: the file does not exist. Check its name and folder.",
                f"{path}: het bestand bestaat niet. Controleer de naam en de map.",
            )
        )


def unreadable(path: Path, cause: object) -> InputError:
    return InputError(
        Text(
            f"{path.name}: the file can't be read ({cause}). Save or export it again.",
            f"{path.name}: het bestand is niet te lezen ({cause}). Sla het opnieuw op.",
        )
    )


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    require_file(path)
    try:
        if path.stat().st_size > largest:
            raise InputError(
                Text(
                    f"{path.name}: the file is over the limit of {largest / 1e6:g} MB. Split it.",
                    f"{path.name}: het bestand is groter dan {largest / 1e6:g} MB. Splits het.",
                )
            )
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error.strerror) from None


def _as_cp1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("dijkvak.cp1252", _as_cp1252)


def decoded(data: bytes) -> str:
    """By its mark, else as UTF-8, with the code page of a Dutch Windows for other bytes."""
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 3:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    text = data.decode(encoding or "utf-8", errors="replace" if encoding else "dijkvak.cp1252")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    return text.replace("\r", "\n").rstrip("\x1a\x00")


def read_text(path: Path, largest: int = LARGEST_FILE) -> str:
    return decoded(read_bytes(path, largest))
