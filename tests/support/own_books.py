"""Workbooks as users write them, with the values that Excel would have stored."""

import io

import xlsxwriter

from indexbook_workbooks.xlsx.package import Package


def own_book(cells, stored=None, names=None, prepare=None):
    """`cells` is by address, on the sheet Mine unless it says otherwise. `{=...}` is an array formula."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "use_future_functions": True}) as book:
        book.add_worksheet("Mine")
        for address, content in cells.items():
            tab, _, place = address.rpartition("!")
            sheet = book.get_worksheet_by_name(tab or "Mine") or book.add_worksheet(tab)
            value = (stored or {}).get(address, "")
            if isinstance(content, str) and content.startswith("{="):
                sheet.write_array_formula(place if ":" in place else f"{place}:{place}", content, None, value)
            elif isinstance(content, str) and content.startswith("="):
                sheet.write_formula(place, content, None, value)
            else:
                sheet.write(place, content)
        for name, target in (names or {}).items():
            book.define_name(name, target)
        if prepare:
            prepare(book)
    return Package(buffer.getvalue())


def stored_in(package, address):
    """The values in a range as a flat list, read from the saved file."""
    saved = Package(package.content())
    return [cell for row in saved.values(saved.area(address, "Mine")) for cell in row]
