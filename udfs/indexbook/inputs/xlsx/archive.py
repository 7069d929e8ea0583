"""What an .xlsx file says about itself: its sheets, its settings, its properties and its number formats."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from xml.etree import ElementTree

from indexbook.inputs.xlsx.parts import Parts, damaged

_DAMAGE = (LookupError, StopIteration, ElementTree.ParseError, ValueError)


class Archive:
    """An .xlsx file. `tabs` lists every sheet in order, and `sheet_parts` the path of each that holds cells."""

    def __init__(self, content: bytes | Parts, origin: str = "the workbook") -> None:
        self.origin = origin
        self.parts = content if isinstance(content, Parts) else Parts.of_archive(content, origin)
        with self.reading():
            self.book_part = next(path for kind, path in self.related("").values() if kind == "officeDocument")
            self._book = ElementTree.fromstring(self.parts[self.book_part])
            related = self.related(self.book_part)
            sheets = self._book.iterfind("{*}sheets/{*}sheet")
            listed = {sheet.get("name", ""): related[_relation_id(sheet)] for sheet in sheets}
        self.tabs = list(listed)
        self.sheet_parts = {name: path for name, (kind, path) in listed.items() if kind == "worksheet"}
        self.date1904 = self.setting("workbookPr", "date1904") in ("1", "true")

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turns a failure to make sense of the XML into a refusal of the file."""
        try:
            yield
        except _DAMAGE:
            raise damaged(self.origin) from None

    def setting(self, tag: str, name: str) -> str | None:
        """An attribute of one of the workbook's own elements, such as `calcMode` of `calcPr`."""
        element = self._book.find(f"{{*}}{tag}")
        return None if element is None else element.get(name)

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """A part's relationships by id: the kind, and the path of the other part."""
        folder, name = posixpath.split(part)
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self._root(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def text(self, part: str) -> str:
        """A part's XML, with the main namespace as the default one."""
        content = self.parts[part]
        if content.startswith((b"\xff\xfe", b"\xfe\xff")):
            xml = re.sub(r"^<\?xml[^>]*>", "", content.decode("utf-16"))  # it would be saved as UTF-8
        else:
            xml = content.decode("utf-8-sig")
        if prefix := re.search(r"<(\w+):(?:worksheet|sst)\b", xml[:500]):
            xml = re.sub(f"(</?){prefix[1]}:", r"\1", xml).replace(f"xmlns:{prefix[1]}=", "xmlns=", 1)
        return xml

    @cached_property
    def properties(self) -> Mapping[str, str]:
        """The custom document properties."""
        return {item.get("name", ""): "".join(item.itertext()).strip() for item in self._root("docProps/custom.xml")}

    @cached_property
    def number_formats(self) -> list[int | str]:
        """For each cell style: its own format code, or the number of one of Excel's built-in formats."""
        styles = self._root(self._book_link("styles"))
        own = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/{*}numFmt")}
        numbers = (style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return [own[number] if number in own else int(number) for number in numbers]

    def _book_link(self, kind: str) -> str:
        return next((path for found, path in self.related(self.book_part).values() if found == kind), "")

    def _root(self, part: str) -> ElementTree.Element:
        with self.reading():
            return ElementTree.fromstring(self.parts.get(part, b"<none/>"))


def _relation_id(element: ElementTree.Element) -> str:
    return next(value for name, value in element.attrib.items() if name.endswith("}id"))
