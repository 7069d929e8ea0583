"""The user's comments, links, pictures and charts on a generated sheet."""

import re
from collections.abc import Callable
from html import unescape
from xml.dom import minidom

from indexbook_workbooks.daily.found_tables import merged_areas
from indexbook_workbooks.daily.pointing import Kept
from indexbook_workbooks.xlsx.addresses import SHEET_PREFIX, letters, parse_area
from indexbook_workbooks.xlsx.editing import RELATIONSHIPS, Editor, Node, children, elements, remove, text_of
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.sheet_xml import SheetXml, attribute

Mover = Callable[[int, int], tuple[int, int] | None]
_SHAPE = re.compile(r"<((?:\w+:)?shape)\b.*?</\1>", re.DOTALL)
_SHAPE_CELL = re.compile(r"(<(?:\w+:)?Row>)(\d+)(<.*?<(?:\w+:)?Column>)(\d+)", re.DOTALL)
_SHAPE_BOX = re.compile(r"(<(?:\w+:)?Anchor>)([\d\s,]+)")
_BEFORE_PRINTING = re.compile("(?=<printOptions|<pageMargins)")
_CHART_DATA_IN_FORMAT_1 = {"Chart data"}
_AT_THE_END = re.compile("(?=<extLst|</worksheet>)")


def carry_comments(editor: Editor, tab: str, mover: Mover) -> list[Kept]:
    """A comment follows its cell. The box that shows it is in another part, which counts from 0."""
    part, kept = editor.sheet_parts[tab], []
    for kind, tag in (("comments", "comment"), ("threadedComment", "threadedComment")):
        for node in (node for path in editor.linked(part, kind) for node in elements(editor.root(path), tag)):
            area = parse_area(node.getAttribute("ref"), tab)
            if area and (target := mover(area.top, area.left)):
                node.setAttribute("ref", f"{letters(target[1])}{target[0]}")
            elif area:
                text = "".join(text_of(piece) for piece in elements(node, "t"))
                if text:
                    kept.append(Kept(area.address(), text))
                remove(node)

    def moved(shape: re.Match[str]) -> str:
        if not (cell := _SHAPE_CELL.search(shape[0])):
            return shape[0]
        row, column = int(cell[2]) + 1, int(cell[4]) + 1
        if not (target := mover(row, column)):
            return ""
        shifts = (target[1] - column, 0, target[0] - row, 0) * 2

        def box(match: re.Match[str]) -> str:
            return match[1] + ", ".join(
                str(max(int(n) + by, 0)) for n, by in zip(match[2].split(","), shifts, strict=False)
            )

        return _SHAPE_BOX.sub(box, shape[0].replace(cell[0], f"{cell[1]}{target[0] - 1}{cell[3]}{target[1] - 1}"))

    for path in editor.linked(part, "vmlDrawing"):
        editor.parts[path] = _SHAPE.sub(moved, editor.parts[path].decode("latin-1")).encode("latin-1")
    return kept


def carry_links(old: SheetXml, new: SheetXml, mover: Mover) -> None:
    """Hyperlinks, and the elements that tie the sheet to its comments' boxes."""
    links, generated = "", merged_areas(old)
    for attributes in re.findall(r"<hyperlink\b([^>]*?)/?>", old.tail):
        area = parse_area(attribute(attributes, "ref") or "", old.name)
        if area is None or (":id=" not in attributes and any(map(area.overlaps, generated))):
            continue  # the first page's map of the sheets
        target = mover(area.top, area.left)
        if target and (start := f'<hyperlink ref="{letters(target[1])}{target[0]}"') not in new.tail:
            links += start + re.sub(r'\s(?:ref|xr:uid)="[^"]*"', "", attributes) + "/>"
    if "</hyperlinks>" in new.tail:
        new.tail = new.tail.replace("</hyperlinks>", f"{links}</hyperlinks>")
    elif links:
        new.tail = _BEFORE_PRINTING.sub(lambda _: f"<hyperlinks>{links}</hyperlinks>", new.tail, count=1)
    if boxes := re.search(r'<legacyDrawing\b[^>]*?:id="([^"]*)"', old.tail):
        new.tail = _AT_THE_END.sub(f'<legacyDrawing r:id="{boxes[1]}"/>', new.tail, count=1)


def carry_drawing(editor: Editor, fresh: Package, new: SheetXml, old_page: SheetXml | None) -> list[str]:
    """Replace the generated charts and keep all else. Returns the parts of the generated charts."""
    part = editor.sheet_parts[new.name]
    given = [path for kind, path in fresh.related(fresh.sheet_parts[new.name]).values() if kind == "drawing"]
    kept = {path: link for link, (kind, path) in editor.package.related(part).items() if kind == "drawing"}
    new.tail = re.sub(r"<drawing [^>]*/>", "", new.tail)
    if not given and not kept:
        return []
    if kept:
        drawing, link = next(iter(kept.items()))
    else:
        drawing, link = editor.add_part(
            part, "drawing", re.sub(rb"(?s)<xdr:twoCell.*Anchor>", b"", fresh.parts[given[0]])
        )
    new.tail = _AT_THE_END.sub(f'<drawing r:id="{link}"/>', new.tail, count=1)
    if old_page:
        _remove_titled_charts(editor, drawing, old_page)
    return _replace_charts(editor, drawing, fresh, given[0]) if given else []


def _remove_titled_charts(editor: Editor, drawing: str, page: SheetXml) -> None:
    """A generated chart is described by the title above it, which the rebuilt page may no longer have."""
    titles = {page.value(area.top, area.left) for area in merged_areas(page)} - {None, ""}
    for anchor in children(editor.root(drawing)):
        if _description(anchor) in titles and (link := _chart(editor.package, drawing, anchor)[0]):
            editor.unlink(drawing, link)
            remove(anchor)


def _replace_charts(editor: Editor, drawing: str, fresh: Package, given: str) -> list[str]:
    root, donor = editor.root(drawing), minidom.parseString(fresh.parts[given]).documentElement
    assert donor is not None
    old = {anchor: _chart(editor.package, drawing, anchor) for anchor in children(root)}
    added = []
    for anchor in children(donor):
        _, content = _chart(fresh, given, anchor)
        # Some programs drop a chart's description. Its place and the sheets that it reads then tell.
        bare = [other for other in old if not _description(other) and _left(other) == _left(anchor)]
        same = [other for other in bare if _sheets(old[other][1]) in (_sheets(content), _CHART_DATA_IN_FORMAT_1)]
        for other in same[:1]:
            editor.unlink(drawing, old.pop(other)[0])
            remove(other)
        path, link = editor.add_part(drawing, "chart", content)
        elements(anchor, "chart")[0].setAttribute("r:id", link)
        for name in ("xmlns:xdr", "xmlns:a"):
            anchor.setAttribute(name, donor.getAttribute(name))
        taken = [int(node.getAttribute("id") or 0) for node in elements(root, "cNvPr")]
        elements(anchor, "cNvPr")[0].setAttribute("id", str(max(taken, default=1) + 1))
        added.append((anchor, path))
        root.appendChild(anchor)
    first_of_the_users = next(iter(old), None)
    for anchor, _ in added if first_of_the_users else ():
        root.insertBefore(anchor, first_of_the_users)
    return [path for _, path in added]


def _chart(package: Package, drawing: str, anchor: Node) -> tuple[str, bytes]:
    """The link to an anchor's chart, and that chart; both empty for a picture or a shape."""
    link = next((node.getAttributeNS(RELATIONSHIPS, "id") for node in elements(anchor, "chart")), "")
    return link, package.parts.get(package.related(drawing).get(link, ("", ""))[1], b"")


def _description(anchor: Node) -> str:
    return next((node.getAttribute("descr") for node in elements(anchor, "cNvPr")), "")


def _left(anchor: Node) -> str:
    return next(map(text_of, elements(anchor, "col")), "")


def _sheets(chart: bytes) -> set[str]:
    return {quoted or bare for quoted, bare in re.findall(f"f>{SHEET_PREFIX}", unescape(chart.decode()))}
