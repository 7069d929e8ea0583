"""Whether the exchange days that a workbook keeps are still those that it was built with."""

from collections.abc import Iterator, Mapping

import numpy as np

from indexbook.errors import listing
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.exchanges import WEEKDAYS, exchange_codes, exchange_status, library_version
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.tables import CALENDAR_DAYS
from indexbook_workbooks.audit.findings import Finding, Verification
from indexbook_workbooks.standard.fingerprint import CALENDAR_TOPIC, calendar_fingerprint

_REMEDY = "Undo the change. To open or close a day, add a row to holidays."


def check_exchange_days(inputs: Inputs[Parameters], notes: Mapping[str, str], result: Verification) -> None:
    """`notes` is the Notes sheet by topic. Without a fingerprint there, the calendar library is the only witness."""
    if not inputs.has(CALENDAR_DAYS.name):
        return
    now, days = calendar_fingerprint(inputs), listing(_unlike_the_library(inputs))
    unlike = f"It differs from {library_version()} on: {days}."
    if CALENDAR_TOPIC in notes:
        is_changed = notes[CALENDAR_TOPIC] != now
        state = "which has CHANGED since it was built" if is_changed else "as when it was built"
        result.remarks.append(f"The exchange days' fingerprint is {now}, {state}.")
    else:
        is_changed = bool(days) and notes.get("Calendars") == library_version()
        result.remarks.append(f"The exchange days' fingerprint is {now}.")
    if is_changed:
        detail = unlike if days else "It is not as when the workbook was built."
        result.findings.append(Finding(CALENDAR_DAYS.name, "calendar changed", f"{detail} {_REMEDY}"))
    elif days:
        causes = "Either the library has revised those days since, or they were typed over"
        result.unproved.append(f"The levels rest on the sheet {CALENDAR_DAYS.name}. {unlike} {causes}.")


def _unlike_the_library(inputs: Inputs[Parameters]) -> Iterator[str]:
    stored = inputs.wide(CALENDAR_DAYS.name)
    for code in (code for code in stored.ids if code == WEEKDAYS or code in exchange_codes()):
        differing = np.abs(stored.column(code) - exchange_status(code, stored.dates)) > 0  # not where either is blank
        yield from (f"{day} {code}" for day in stored.dates[differing])
