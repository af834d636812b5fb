"""Zip archives, unpacked in memory and within limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator

from zc_core.common.notices import InputError
from zc_core.reading.limits import MAX_MEMBERS, MAX_UNPACKED_BYTES, check_size
from zc_core.reading.names import natural_order
from zc_core.reading.wording import printable

# What `zipfile` raises for damaged input.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)

_DIRECTORY_ENTRY = b"PK\x01\x02"
_WORKBOOK = "a workbook or another office document. Save the sheet as CSV"
_OTHER_KINDS = {
    "[Content_Types].xml": _WORKBOOK,
    "META-INF/manifest.xml": _WORKBOOK,
    "project.json": "a Zc Lab project. Open it as one, alone",
}


def is_archive(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def members(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    """The names and contents of the files, in the natural order of the names, without hidden ones."""
    if content.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:  # counted first: a long directory is slow to open
        raise InputError(f"{name} has more than the limit of {MAX_MEMBERS} members. Pack only the lines.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for info in _listing(name, archive):
                yield printable(info.filename), unpack(archive, info)
    except InputError:
        raise
    except DAMAGE:
        raise InputError(
            f"{name} is a zip archive or a workbook that is damaged, encrypted or packed in an unusual way. "
            "Unpack it, and give the files themselves."
        ) from None


def unpack(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    """Deflate is read in bounded steps whatever size the archive declares; other methods are not."""
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{info.filename} is packed in an unknown way")
    with archive.open(info) as stream:
        return stream.read(info.file_size + 1)


def _listing(name: str, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    for member, kind in _OTHER_KINDS.items():
        if member in archive.namelist():
            raise InputError(f"{name} is {kind}.")
    files = [info for info in archive.infolist() if not _is_hidden(info.filename)]
    if sum(info.file_size for info in files) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. Pack fewer files."
        )
    for info in files:
        check_size(f"{name}/{printable(info.filename)}", info.file_size)
    return sorted(files, key=lambda info: natural_order(info.filename))


def _is_hidden(path: str) -> bool:
    """Folders, and what macOS and Windows put beside a user's files."""
    last = path.replace("\\", "/").rpartition("/")[2].lower()
    return last in ("", "thumbs.db", "desktop.ini") or last.startswith(".") or "__MACOSX" in path
