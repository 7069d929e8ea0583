"""Workbooks in the format of Excel 97 to 2003."""

import io

from indexbook.inputs.reading.sheet_xml import SheetFacts, is_percent_format


class OldPackage:
    """An .xls file, in which every formula has a stored value."""

    def __init__(self, data: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO())
        self.counts_from_1904 = bool(self._book.datemode)
        self.sheets: list[str] = self._book.sheet_names()

    def custom_property(self, name: str) -> None:
        """Indexbook writes no .xls files."""

    def facts(self, sheet: str, find_percents: bool) -> SheetFacts:
        """A sheet's error cells and, if asked for, the numbers that it shows as percentages."""
        import xlrd

        codes = [self._book.format_map[style.format_key].format_str or "" for style in self._book.xf_list]
        facts = SheetFacts()
        for row, cells in enumerate(self._book.sheet_by_name(sheet).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    facts.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "an error")
                elif find_percents and cell.ctype == xlrd.XL_CELL_NUMBER and is_percent_format(codes[cell.xf_index]):
                    facts.percents.append((row, column))
        return facts

    def rows(self, sheet: str) -> list[list[object]]:
        """A sheet's values, with dates as dates and times of day as times."""
        import xlrd

        def value(cell: xlrd.sheet.Cell) -> object:
            if cell.ctype == xlrd.XL_CELL_DATE:
                moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                return moment if cell.value >= 1 else moment.time()
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

        return [list(map(value, cells)) for cells in self._book.sheet_by_name(sheet).get_rows()]
