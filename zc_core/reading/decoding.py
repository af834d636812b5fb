"""From bytes to text."""

import codecs
import re

from zc_core.common.notices import InputError

# Enough to tell text from binary content, and UTF-16 from single bytes.
SAMPLE_BYTES = 4096

# The mark of UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Which of four bytes are zero where a wide encoding holds ASCII.
_ZEROS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_SIGNATURES = {
    (b"\xd0\xcf\x11\xe0",): "a workbook. Save the sheet as CSV",
    (b"PK\x03\x04", b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a"): "a compressed archive. Unpack it first",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): (
        "a Python pickle, which is never loaded because it can run code. Export it as Touchstone"
    ),
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def decode(name: str, content: bytes) -> str:
    """The file's text with `\\n` for every line end.

    Numbers and keywords are ASCII, so a wrong guess at a code page can only touch comments.
    """
    for signatures, what in _SIGNATURES.items():
        if content.startswith(signatures):
            raise InputError(f"{name} is {what}.")
    encoding = _wide_encoding(content[:SAMPLE_BYTES])
    sample = content[:SAMPLE_BYTES].decode(encoding or "latin-1", "replace")
    if _CONTROL.search(sample.rstrip("\x00")):
        raise InputError(f"{name} holds binary data, not text. Export it as Touchstone (.s2p or .s4p).")
    if encoding:
        text = content.decode(encoding, "replace")
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            text = content.decode("utf-8")
        except UnicodeDecodeError:
            text = content.decode("latin-1")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Old instruments pad the last disk block, or end the file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x00\x1a")


def _wide_encoding(sample: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    zeros = tuple(sample[start::4].count(0) > len(sample) / 8 for start in range(4))
    return next((encoding for pattern, encoding in _ZEROS.items() if pattern == zeros), None)
