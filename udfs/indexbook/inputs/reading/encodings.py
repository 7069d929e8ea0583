"""A text file's bytes as UTF-8, whatever it was saved in."""

import codecs
import re

from indexbook.errors import InputError, Notice
from indexbook.inputs.reading.raw import ReadOptions

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
# Western text has an accent here and there. Other scripts, and UTF-8 with a stray byte, have runs of high bytes.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]")
_CONTROLS = re.compile(rb"[\x01-\x08\x0e-\x19]")


def as_utf8(origin: str, data: bytes, options: ReadOptions) -> tuple[bytes, tuple[Notice, ...]]:
    """The text as UTF-8, and a note if its encoding had to be assumed."""
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide).encode(), ()
        except UnicodeError:
            raise InputError(origin, "its text is damaged or cut short", "Save or export it again") from None
    if _CONTROLS.search(data, 0, 4096):
        raise InputError(origin, "it is neither text nor a workbook", "Save the table as CSV or .xlsx")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        return _from_code_page(origin, data, options, error.start)
    return data, ()


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", data[1:64:2]), ("utf-16-be", data[0:64:2])):
        if high_bytes.count(0) * 2 > len(high_bytes):
            return encoding
    return None


def _from_code_page(origin: str, data: bytes, options: ReadOptions, offset: int) -> tuple[bytes, tuple[Notice, ...]]:
    row = data.count(b"\n", 0, offset) + 1
    place = f"{origin}, row {row}"
    remedy = options.how_to_set("encoding", "its code page, such as cp1250 or cp932") + ", or save it as CSV UTF-8"
    if not options.encoding and _NOT_WESTERN.search(data):
        raise InputError(place, "the text is not UTF-8, and the file does not say which encoding it has", remedy)
    try:
        text = data.decode(options.encoding or _WESTERN)
    except LookupError:
        raise InputError(origin, f"{options.encoding!r} is not an encoding", remedy) from None
    except UnicodeError:
        raise InputError(origin, f"its encoding is neither UTF-8 nor {options.encoding}", remedy) from None
    if options.encoding:
        return text.encode(), ()
    sample = text[max(offset - 12, 0) : offset + 12].split()
    why = f"the text is not UTF-8, and was read as Western European ({' '.join(sample)!r})"
    return text.encode(), (Notice(f"{place}: {why}. Is that wrong? {remedy}.", serious=False),)
