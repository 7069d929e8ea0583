"""The files inside a zip archive. Each is unpacked when it is read, and packed again only if it was changed."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping, MutableMapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import NamedTuple, Self

from indexbook.errors import InputError
from indexbook.inputs.limits import refuse_oversized_parts

_LOCAL_HEADER = struct.Struct("<4s22xHH")
_COMMON_FIELDS = struct.Struct("<HHHHHIIIHH")
_VERSION, _UTF8_NAMES, _FIRST_OF_JANUARY_1980 = 20, 0x800, 0x21
_LARGE = 2_000_000  # bytes. Above this, packing tightly costs seconds and saves little.
_THREADS = 4


class Packed(NamedTuple):
    """A part as the archive holds it."""

    data: bytes | memoryview
    method: int
    checksum: int
    size: int


class _Packing(NamedTuple):
    """A part that another thread is packing."""

    content: bytes
    result: Future[Packed]


_Entry = bytes | Packed | _Packing


def _packed(entry: _Entry, *, tightly: bool = False) -> Packed:
    if not isinstance(entry, bytes):
        return entry.result.result() if isinstance(entry, _Packing) else entry
    level = 9 if tightly else 1 if len(entry) > _LARGE else 6
    memory = 4 if tightly else zlib.DEF_MEM_LEVEL  # less makes shorter blocks, each with codes that suit its rows
    packer = zlib.compressobj(level, wbits=-zlib.MAX_WBITS, memLevel=memory)
    data = packer.compress(entry) + packer.flush()
    return Packed(data, zipfile.ZIP_DEFLATED, zlib.crc32(entry), len(entry))


def damaged(origin: str) -> InputError:
    """The refusal of a file that cannot be read as a workbook."""
    why = "it is not an .xlsx workbook, or it is damaged or protected by a password"
    return InputError(origin, why, "Open it in Excel and save it as .xlsx without a password")


class Parts(MutableMapping[str, bytes]):
    """Each part's content by its path."""

    def __init__(self, entries: Mapping[str, _Entry], origin: str) -> None:
        self.entries, self._origin = dict(entries), origin

    @classmethod
    def of_archive(cls, content: bytes, origin: str) -> Self:
        """Reads only the archive's directory, and refuses one that would unpack to too much."""
        entries = {}
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                for info in archive.infolist():
                    _, name_length, extra_length = _LOCAL_HEADER.unpack_from(content, info.header_offset)
                    start = info.header_offset + _LOCAL_HEADER.size + name_length + extra_length
                    data = memoryview(content)[start : start + info.compress_size]
                    entries[info.filename] = Packed(data, info.compress_type, info.CRC, info.file_size)
        except (zipfile.BadZipFile, struct.error, ValueError, NotImplementedError):
            raise damaged(origin) from None
        refuse_oversized_parts(origin, {name: entry.size for name, entry in entries.items()})
        return cls(entries, origin)

    def __getitem__(self, name: str) -> bytes:
        entry = self.entries[name]
        if not isinstance(entry, Packed):
            return entry.content if isinstance(entry, _Packing) else entry
        try:
            if entry.method == zipfile.ZIP_STORED:
                content = bytes(entry.data)
            else:  # no further than the declared size, by which the limits were judged
                content = zlib.decompressobj(-zlib.MAX_WBITS).decompress(entry.data, entry.size + 1)
        except zlib.error:
            raise damaged(self._origin) from None
        if len(content) != entry.size or zlib.crc32(content) != entry.checksum:
            raise damaged(self._origin)
        return content

    def __setitem__(self, name: str, content: bytes) -> None:
        self.entries[name] = content

    def __delitem__(self, name: str) -> None:
        del self.entries[name]

    def __contains__(self, name: object) -> bool:
        return name in self.entries

    def __iter__(self) -> Iterator[str]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __ior__(self, other: Mapping[str, bytes]) -> Self:
        self.update(other)
        return self

    def begin_packing(self) -> None:
        """Have other threads pack the large parts, so that `archive` need not wait for them."""
        pool = ThreadPoolExecutor(_THREADS)
        for name, entry in self.entries.items():
            if isinstance(entry, bytes) and len(entry) > _LARGE:
                self.entries[name] = _Packing(entry, pool.submit(_packed, entry))
        pool.shutdown(wait=False)

    def archive(self, *, tightly: bool = False) -> bytes:
        """The zip file. It is written here because `zipfile` cannot take a part that is packed already."""
        body: list[bytes | memoryview] = []
        directory, offset = [], 0
        with ThreadPoolExecutor(_THREADS) as pool:  # zlib lets other threads run
            entries = list(pool.map(partial(_packed, tightly=tightly), self.entries.values()))
        for name, (data, method, checksum, size) in zip(self.entries, entries, strict=True):
            path = name.encode()
            flags = 0 if name.isascii() else _UTF8_NAMES
            fields = _COMMON_FIELDS.pack(
                _VERSION, flags, method, 0, _FIRST_OF_JANUARY_1980, checksum, len(data), size, len(path), 0
            )
            header = b"PK\x03\x04" + fields + path
            body += [header, data]
            directory.append(
                struct.pack("<4sH", b"PK\x01\x02", _VERSION) + fields + struct.pack("<10xI", offset) + path
            )
            offset += len(header) + len(data)
        count, length = len(directory), sum(map(len, directory))
        return b"".join([*body, *directory, struct.pack("<4s4xHHII2x", b"PK\x05\x06", count, count, length, offset)])
