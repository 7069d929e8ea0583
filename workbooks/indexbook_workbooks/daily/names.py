"""The defined names, links to other files and document properties of a rebuilt workbook."""

import re

from indexbook.errors import InputError, Notice
from indexbook_workbooks.daily.moves import Moves
from indexbook_workbooks.daily.pointing import Kept, Pointers
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.editing import RELATIONSHIPS, Editor, Node, children, elements, remove, text_of

_PRINT_NAMES = ("_xlnm.print_area", "_xlnm.print_titles", "_xlnm._filterdatabase")
_NAMES_OF_FORMAT_1 = ("results", "checks", "contents")  # beside the parameters'


def unlink_add_in(editor: Editor) -> dict[str, str]:
    """Remove the link that Excel saves with IX_ calls, which a rebuild writes bare.

    Returns the other links' new numbers, by their old ones.
    """
    related, numbers = editor.package.related(editor.book_part), dict[str, str]()
    for number, node in enumerate(elements(editor.book, "externalReference"), 1):
        link = node.getAttributeNS(RELATIONSHIPS, "id")
        part = related.get(link, ("", ""))[1]
        paths = [path for _, path in editor.package.related(part).values()] if part in editor.parts else []
        if any(re.search(r"indexbook[^/\\]*\.xlam$", path, re.IGNORECASE) for path in paths):
            remove(node)
            editor.unlink(editor.book_part, link)
        else:
            numbers[str(number)] = str(len(numbers) + 1)
    for listing in elements(editor.book, "externalReferences") if not numbers else ():
        remove(listing)
    return numbers


def replace_names(editor: Editor, moves: Moves, pointers: Pointers) -> list[Kept]:
    """Ours are replaced and the user's repointed. Returns those of the user's that had to go."""
    own: list[tuple[str, Node]] = []
    for scope, node in editor.names():
        name = node.getAttribute("name").casefold()
        if (scope, name) in moves.fresh.names or (scope in moves.tabs and name in _PRINT_NAMES):
            _refuse_the_users(moves, scope, node)
            remove(node)
        elif node.firstChild is not None:
            own.append((scope, node))
    lost = []
    while stuck := [(scope, node) for scope, node in own if _repointed(pointers, node) is None]:
        for scope, node in stuck:  # one name may rest on another, so the rest are tried again
            name = node.getAttribute("name")
            pointers.lost_names.add(name.casefold())
            own.remove((scope, node))
            remove(node)
            if not _was_generated(moves, name):
                lost.append(Kept(f"The name {name}", f"={text_of(node)}"))
                pointers.notices.append(Notice(f"The name {name} was removed: {text_of(node)} has gone or changed."))
    for _, node in own:
        assert node.firstChild is not None
        node.firstChild.nodeValue = _repointed(pointers, node)
    for scope, node in Editor(moves.fresh).names():
        editor.add_name(scope, node.getAttribute("name"), text_of(node))
    return lost


def replace_stamps(editor: Editor, moves: Moves) -> None:
    """The format and release become those of the rebuilt sheets, and Excel calculates on opening."""
    for node in children(editor.root("docProps/custom.xml")):
        stamp, value = moves.fresh.properties.get(node.getAttribute("name")), children(node)[0].firstChild
        if stamp and value:
            value.nodeValue = stamp
    for settings in elements(editor.book, "calcPr"):
        settings.setAttribute("fullCalcOnLoad", "1")


def _repointed(pointers: Pointers, node: Node) -> str | None:
    return pointers.formula(text_of(node), Area("", 1, 1, 1, 1))


def _refuse_the_users(moves: Moves, scope: str, node: Node) -> None:
    name = node.getAttribute("name")
    if scope or "#REF!" in text_of(node) or name.casefold() in _NAMES_OF_FORMAT_1:
        return
    area, tabs = moves.old.area(name), ["parameters"] if _is_format_1(moves) else moves.tabs
    if area is None or area.sheet not in tabs:
        why = "Indexbook needs that name for its own formulas"
        raise InputError(f"{moves.old.origin}, the name {name}", why, "Rename yours in Excel's Name Manager")


def _was_generated(moves: Moves, name: str) -> bool:
    """Whether a name that the rebuilt workbook lacks was one that the old one's formulas used."""
    if _is_format_1(moves):
        return False
    if name.startswith(tuple(f"{table.name}_" for table in moves.tables)):
        return True
    return any(name.encode() in moves.old.parts[moves.old.sheet_parts[tab]] for tab in moves.tabs)


def _is_format_1(moves: Moves) -> bool:
    return moves.old.properties.get("indexbook_format") == "1"
