"""For maintainers: make a release's record from the workbooks that tests/released/variants.py wrote with it.

python -m indexbook_workbooks.audit.earlier.recording FOLDER
"""

import json
import sys
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from indexbook_workbooks.audit.display.styles import CellStyles
from indexbook_workbooks.audit.earlier.checking import PUBLISHED, kind_of, published_format, tables_of
from indexbook_workbooks.audit.earlier.labels import BLANK, NewLabels
from indexbook_workbooks.audit.earlier.record import Record, write_records
from indexbook_workbooks.audit.earlier.survey import SEPARATOR, VALUE, Survey
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package


def learn(record: Record, book: Package, rows: Mapping[str, Sequence[int]], words: Collection[str]) -> None:
    """Add an unaltered workbook. `rows` gives each table's heading row and first row; `words` are the user's own."""
    tables = tables_of(book, NewLabels(record.labels, words), {name: [own] for name, own in rows.items()})
    for table in tables.by_name.values():
        if [table.heading_row, table.top] not in record.rows.setdefault(table.name, []):
            record.rows[table.name].append([table.heading_row, table.top])
    survey, styles = Survey(tables), CellStyles(book)
    published = published_format(survey)
    present: dict[str, set[str]] = defaultdict(set)
    for part in survey.parts():
        record.add(part.place, part.pieces)
        if part.pieces[0].text != VALUE and BLANK not in part.place:
            present[part.place.split(SEPARATOR)[0]].add(part.place)
        if isinstance(part.where, Area):
            code = styles.of_cell(*part.where[:3]).number_format
            codes = {code, PUBLISHED} if code == published else {code}
            record.formats[part.place] = sorted(codes.intersection(record.formats.get(part.place, codes)))
    for name, places in present.items():
        record.always[name] = sorted(places.intersection(record.always.get(name, places)))


def main(folder: Path) -> None:
    """Write a record for each release that built workbooks in the folder."""
    records: dict[str, dict[str, Record]] = defaultdict(lambda: defaultdict(Record))
    for path in sorted(folder.glob("*.xlsx")):
        book, told = Package.open(path), json.loads(path.with_suffix(".json").read_text())
        learn(records[book.properties["indexbook_version"]][kind_of(book)], book, told["rows"], told["words"])
    for version, own in records.items():
        places = sum(len(record.patterns) for record in own.values())
        print(f"{write_records(version, own)}: {places:,} places in {len(own)} kinds of workbook")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
