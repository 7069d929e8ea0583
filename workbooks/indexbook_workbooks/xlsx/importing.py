"""Make a sheet that XlsxWriter wrote fit into another package, whose styles and strings are numbered differently."""

import re
from xml.dom import minidom

from indexbook_workbooks.xlsx.editing import MAIN, Editor, Node, add_child, children, elements, section
from indexbook_workbooks.xlsx.package import Package

_SECTIONS = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs")
_FIRST_CUSTOM_FORMAT = 164
_STYLE = re.compile(r'(<c r="\w+" s="|<row [^>]*? s="|<col [^>]*? style=")(\d+)')
_CONDITIONAL_STYLE = re.compile(r'(<cfRule [^>]*?dxfId=")(\d+)')
_SHARED_STRING = re.compile(r' t="s"><v>(\d+)</v>')


class Importer:
    """Styles that the receiving package already has are reused, so that repeated imports do not swell it."""

    def __init__(self, donor: Package, editor: Editor) -> None:
        self._donor = donor
        self._styles = editor.root(editor.linked(editor.book_part, "styles")[0])
        self._styles.setAttribute("xmlns", MAIN)
        self._given = minidom.parseString(donor.parts["xl/styles.xml"])
        self._strings = re.findall(r"<si>(.*?)</si>", donor.text("xl/sharedStrings.xml"), re.DOTALL)
        numbers = {"fontId": self._adopt("fonts"), "fillId": self._adopt("fills"), "borderId": self._adopt("borders")}
        numbers["numFmtId"] = self._adopt_number_formats()
        for style in children(elements(self._given, "cellXfs")[0]):
            for name, renumbered in numbers.items():
                style.setAttribute(name, renumbered.get(style.getAttribute(name), style.getAttribute(name)))
        self._cell_styles, self._conditional_styles = self._adopt("cellXfs"), self._adopt("dxfs")

    def sheet(self, tab: str) -> str:
        """The sheet's XML, with its text inline and its tab not selected."""
        parsed = self._donor.sheet(tab).xml().replace(' tabSelected="1"', "", 1)
        xml = _STYLE.sub(lambda match: match[1] + self._cell_styles[match[2]], parsed)
        xml = _CONDITIONAL_STYLE.sub(lambda match: match[1] + self._conditional_styles[match[2]], xml)
        return _SHARED_STRING.sub(lambda match: f' t="inlineStr"><is>{self._strings[int(match[1])]}</is>', xml)

    def _section(self, tag: str) -> Node:
        return section(self._styles, tag, _SECTIONS[: _SECTIONS.index(tag)])

    def _adopt(self, tag: str) -> dict[str, str]:
        """Each of the donor's entries' numbers in the receiving package."""
        listing = self._section(tag)
        known = {node.toxml(): number for number, node in reversed(list(enumerate(children(listing))))}
        numbers = {}
        for number, node in enumerate(children(elements(self._given, tag)[0])):
            if node.toxml() not in known:
                known[node.toxml()] = len(children(listing))
                listing.appendChild(node.cloneNode(True) or node)
            numbers[str(number)] = str(known[node.toxml()])
        listing.setAttribute("count", str(len(children(listing))))
        return numbers

    def _adopt_number_formats(self) -> dict[str, str]:
        listing = self._section("numFmts")
        known = {node.getAttribute("formatCode"): node.getAttribute("numFmtId") for node in children(listing)}
        numbers = {}
        for node in elements(self._given, "numFmt"):
            code = node.getAttribute("formatCode")
            if code not in known:
                taken = [int(other.getAttribute("numFmtId")) for other in elements(self._styles, "numFmt")]
                known[code] = str(max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1)
                add_child(listing, "numFmt", numFmtId=known[code], formatCode=code)
            numbers[node.getAttribute("numFmtId")] = known[code]
            node.setAttribute("numFmtId", known[code])  # a conditional format holds its own copy
        listing.setAttribute("count", str(len(children(listing))))
        return numbers
