"""Give an overlay's terms and tables their prefix, so that a type can appear twice in one workbook."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout
from indexbook_workbooks.model.sheets import Check, Column, Entry, Sheet, Templates

_LONGEST_STEM = 10  # every formula repeats it several times


def stem_for(overlay_id: str, taken: Collection[str]) -> str:
    """A word for an overlay that is valid in a defined name, and with which none of the `taken` names begins."""
    wanted = re.sub("[^a-z0-9]+", "_", overlay_id.lower())[:_LONGEST_STEM].strip("_")
    if not wanted[:1].isalpha():
        wanted = f"overlay_{wanted}".strip("_")
    stem, number = wanted, 1
    while any(f"{name}_".startswith(f"{stem}_") or stem.startswith(f"{name}_") for name in taken):
        number += 1
        stem = wanted.replace("_", "") + str(number)
    return stem


def prefixed(layout: OverlayLayout, stem: str = "", label: str = "") -> OverlayLayout:
    """The layout with each `~` resolved. Without a `stem`, its terms are the index's own parameters."""
    own = _Prefix(stem)
    return replace(
        layout,
        workings=[own.sheet(sheet, label) for sheet in layout.workings],
        checks=[own.check(check, label) for check in layout.checks],
    )


def _in_a_sentence(title: str) -> str:
    """Without its capital, unless it begins with a code such as USD."""
    return title if title[:2].isupper() else title[0].lower() + title[1:]


class _Prefix:
    def __init__(self, stem: str) -> None:
        self.stem = stem

    def name(self, name: str) -> str:
        """The table `~index` is called by the stem alone, so that its level is `fee_level`."""
        if not name.startswith("~") or not self.stem:
            return name.removeprefix("~")
        return self.stem if name == "~index" else f"{self.stem}_{name[1:]}"

    def template(self, template: str | None) -> str | None:
        return template and re.sub(r"(\{\$?)(~\w+)", lambda found: found[1] + self.name(found[2]), template)

    def templates(self, templates: Templates | None) -> Templates | None:
        if isinstance(templates, Mapping):
            return {key: self.template(template) or "" for key, template in templates.items()}
        return self.template(templates)

    def column(self, column: Column) -> Column:
        values = column.values and [
            replace(value, formula=self.template(value.formula)) if isinstance(value, Entry) else value
            for value in column.values
        ]
        return replace(
            column,
            plain=self.templates(column.plain),
            first=self.templates(column.first),
            addin=self.templates(column.addin),
            traced=self.template(column.traced),
            values=values,
            range_name=self.name(column.range_name),
        )

    def sheet(self, sheet: Sheet, label: str) -> Sheet:
        cells = [
            replace(
                cell,
                plain=self.template(cell.plain),
                addin=self.template(cell.addin),
                range_name=self.name(cell.range_name),
            )
            for cell in sheet.cells
        ]
        return replace(
            sheet,
            name=self.name(sheet.name),
            title=f"Overlay {label}: {_in_a_sentence(sheet.title)}" if label else sheet.title,
            rows=self.name(sheet.rows) if isinstance(sheet.rows, str) else sheet.rows,
            columns=[self.column(column) for column in sheet.columns],
            cells=cells,
        )

    def check(self, check: Check, label: str) -> Check:
        check = replace(check, count=self.template(check.count) or "", where=self.template(check.where) or "")
        if not label:
            return check
        problem = check.problem and f"{check.problem}, in the overlay {label}"
        return replace(check, title=f"Overlay {label}: {_in_a_sentence(check.title)}", problem=problem)
