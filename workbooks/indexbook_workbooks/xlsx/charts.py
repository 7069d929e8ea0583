"""Refresh the values that a chart keeps for previews."""

import re
from xml.sax.saxutils import escape

from indexbook.inputs.limits import MAX_RANGE_CELLS
from indexbook.inputs.xlsx.cell_xml import unescape
from indexbook_workbooks.xlsx.package import Package

_CHART_PART = re.compile(r"xl/charts/chart[^/]*\.xml")
_REFERENCE = re.compile(r"<((?:\w+:)?)(num|str)Ref>\s*<\1f>([^<]*)</\1f>(.*?)</\1\2Ref>", re.DOTALL)


def refresh_chart_caches(package: Package) -> None:
    """Give every chart the values that its cells now hold."""

    def refreshed(match: re.Match[str]) -> str:
        prefix, kind, reference, old = match.groups()
        area = package.area(unescape(reference))
        if area is None or area.height * area.width > MAX_RANGE_CELLS:
            return match[0]
        cells = [cell for row in package.values(area) for cell in row]
        is_labels = match.string.endswith("cat>", 0, match.start()) and float not in map(type, cells)
        if is_labels and any(isinstance(cell, str) and cell for cell in cells):
            kind, old = "str", ""
        wanted = (float, str) if kind == "str" else (float,)
        points = "".join(
            f'<{prefix}pt idx="{number}"><{prefix}v>{escape(str(cell))}</{prefix}v></{prefix}pt>'
            for number, cell in enumerate(cells)
            if type(cell) in wanted
        )
        code = found[0] if (found := re.search(rf"<{prefix}formatCode>.*?</{prefix}formatCode>", old)) else ""
        cache = f'<{prefix}{kind}Cache>{code}<{prefix}ptCount val="{len(cells)}"/>{points}</{prefix}{kind}Cache>'
        return f"<{prefix}{kind}Ref><{prefix}f>{reference}</{prefix}f>{cache}</{prefix}{kind}Ref>"

    for part in filter(_CHART_PART.fullmatch, list(package.parts)):
        with package.reading():
            xml = package.text(part)
        if (fresh := _REFERENCE.sub(refreshed, xml)) != xml:
            package.parts[part] = fresh.encode()
