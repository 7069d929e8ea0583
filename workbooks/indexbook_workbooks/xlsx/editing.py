"""Add and remove a package's parts and sheets. minidom keeps the namespace prefixes, on which Excel depends."""

import posixpath
from itertools import count
from xml.dom import minidom

from indexbook_workbooks.xlsx.package import Package

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_TYPES = "[Content_Types].xml"
_NEW_PARTS = {
    "worksheet": ("xl/worksheets/sheet", "spreadsheetml.worksheet"),
    "drawing": ("xl/drawings/drawing", "drawing"),
    "chart": ("xl/charts/chart", "drawingml.chart"),
}

Node = minidom.Element


def elements(parent: Node | minidom.Document, tag: str) -> list[Node]:
    """Every element with this tag, at any depth and in any namespace."""
    return list(parent.getElementsByTagNameNS("*", tag))


def children(parent: Node) -> list[Node]:
    """The elements directly inside one."""
    return [node for node in parent.childNodes if isinstance(node, Node)]


def text_of(node: Node) -> str:
    """An element's own text."""
    return "".join(child.data for child in node.childNodes if isinstance(child, minidom.Text))


def remove(node: Node) -> None:
    """Take an element out of its document."""
    if node.parentNode is not None:
        node.parentNode.removeChild(node)


def add_child(parent: Node, tag: str, text: str = "", **attributes: str) -> Node:
    """A new last child, in its parent's namespace."""
    document = parent.ownerDocument
    assert document is not None
    node = document.createElementNS(parent.namespaceURI, f"{parent.prefix}:{tag}" if parent.prefix else tag)
    for name, value in attributes.items():
        node.setAttribute(name, value)
    if text:
        node.appendChild(document.createTextNode(text))
    return parent.appendChild(node)


def section(root: Node, tag: str, after: tuple[str, ...]) -> Node:
    """The child with this tag. If there is none, it is made where the schema wants it: behind the tags `after`."""
    found = next((node for node in children(root) if node.localName == tag), None)
    if found is None:
        following = next((node for node in children(root) if node.localName not in after), None)
        found = add_child(root, tag)
        if following is not None:
            root.insertBefore(found, following)
    return found


class Editor:
    """Works on a copy. Changes made through `root` are written by `finished`."""

    def __init__(self, package: Package) -> None:
        self.package = package.copy()
        self.parts = self.package.parts
        self._documents: dict[str, minidom.Document] = {}
        self._reachable_at_first = self._reachable()
        self.book_part = self.linked("", "officeDocument")[0]
        self.book = self.root(self.book_part)
        self.sheet_parts = dict(package.sheet_parts)
        self._tabs_at_first = self.tabs()

    def root(self, part: str) -> Node:
        """A part's top element. Changes to it are kept."""
        if part not in self._documents:
            self._documents[part] = minidom.parseString(self.parts[part])
        root = self._documents[part].documentElement
        assert root is not None
        return root

    def linked(self, part: str, kind: str) -> list[str]:
        """The parts of one kind that a part links to."""
        return [path for found, path in self.package.related(part).values() if found == kind and path in self.parts]

    def add_part(self, owner: str, kind: str, content: bytes) -> tuple[str, str]:
        """Returns the new part's path, and the id by which `owner` refers to it."""
        stem, media = _NEW_PARTS[kind]
        path = next(path for n in count(1) if (path := f"{stem}{n}.xml") not in self.parts)
        self.parts[path] = content
        media = f"application/vnd.openxmlformats-officedocument.{media}+xml"
        add_child(self.root(_TYPES), "Override", PartName=f"/{path}", ContentType=media)
        taken = self.package.related(owner)
        link = next(link for n in count(1) if (link := f"rId{n}") not in taken)
        listing = _links_part(owner)
        self.parts.setdefault(listing, _NO_LINKS)
        target = posixpath.relpath(path, posixpath.dirname(owner))
        add_child(self.root(listing), "Relationship", Id=link, Type=f"{RELATIONSHIPS}/{kind}", Target=target)
        self._store(listing)
        return path, link

    def unlink(self, owner: str, link: str) -> None:
        """The other part goes too, unless something else refers to it."""
        for node in children(self.root(_links_part(owner))):
            if node.getAttribute("Id") == link:
                remove(node)
        self._store(_links_part(owner))

    def tabs(self) -> list[str]:
        """The sheets' names, in order."""
        return list(self._sheet_nodes())

    def add_sheet(self, tab: str, after: str | None) -> None:
        """An empty part for a new sheet, which goes first if `after` is None."""
        nodes = self._sheet_nodes()
        self.sheet_parts[tab], link = self.add_part(self.book_part, "worksheet", b"")
        number = max(int(node.getAttribute("sheetId")) for node in nodes.values()) + 1
        listing = elements(self.book, "sheets")[0]
        node = add_child(listing, "sheet", name=tab, sheetId=str(number), **{"xmlns:r": RELATIONSHIPS, "r:id": link})
        following = list(nodes.values())[list(nodes).index(after) + 1 if after else 0 :]
        if following:
            listing.insertBefore(node, following[0])

    def remove_sheet(self, tab: str) -> None:
        """Take a sheet out of the workbook."""
        path = self.sheet_parts.pop(tab)
        remove(self._sheet_nodes()[tab])
        for link, (_, target) in self.package.related(self.book_part).items():
            if target == path:
                self.unlink(self.book_part, link)

    def names(self) -> list[tuple[str, Node]]:
        """The defined names, each with its sheet or ""."""
        scopes = ((node.getAttribute("localSheetId"), node) for node in elements(self.book, "definedName"))
        return [(self._tabs_at_first[int(scope)] if scope else "", node) for scope, node in scopes]

    def add_name(self, scope: str, name: str, text: str) -> None:
        """Define a name: for the sheet `scope` or, if that is empty, for the workbook."""
        before = ("fileVersion", "fileSharing", "workbookPr", "AlternateContent", "revisionPtr", "workbookProtection")
        listing = section(
            self.book, "definedNames", (*before, "bookViews", "sheets", "functionGroups", "externalReferences")
        )
        node = add_child(listing, "definedName", text, name=name)
        if scope:
            if scope not in self._tabs_at_first:
                self._tabs_at_first.append(scope)
            node.setAttribute("localSheetId", str(self._tabs_at_first.index(scope)))

    def finished(self) -> Package:
        """The edited workbook, without the parts that nothing links to any more."""
        self._renumber_tabs()
        for link, (kind, _) in self.package.related(self.book_part).items():
            if kind == "calcChain":  # it lists formulas by address; Excel makes a new one
                self.unlink(self.book_part, link)
        orphans = self._reachable_at_first - self._reachable()
        for node in children(self.root(_TYPES)):
            if node.getAttribute("PartName").lstrip("/") in orphans:
                remove(node)
        for part in self._documents:
            self._store(part)
        for part in orphans:
            del self.parts[part]
            self.parts.pop(_links_part(part), None)
        return self.package.copy()

    def _renumber_tabs(self) -> None:
        positions = {tab: str(number) for number, tab in enumerate(self.tabs())}
        for scope, node in self.names():
            if scope in positions:
                node.setAttribute("localSheetId", positions[scope])
            elif scope:
                remove(node)
        for view in elements(self.book, "workbookView"):
            for name in filter(view.hasAttribute, ("activeTab", "firstSheet")):
                view.setAttribute(name, positions.get(self._tabs_at_first[int(view.getAttribute(name))], "0"))

    def _sheet_nodes(self) -> dict[str, Node]:
        return {node.getAttribute("name"): node for node in elements(self.book, "sheet")}

    def _store(self, part: str) -> None:
        self.parts[part] = self._documents[part].toxml("UTF-8", standalone=True)

    def _reachable(self) -> set[str]:
        found: set[str] = set()
        waiting = [""]
        while waiting:
            fresh = {path for _, path in self.package.related(waiting.pop()).values() if path in self.parts} - found
            found |= fresh
            waiting += fresh
        return found


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
