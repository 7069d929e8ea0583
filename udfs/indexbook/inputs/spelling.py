"""Headers may come in any letter case, but ids are matched exactly. This reconciles the two."""

import re
from collections.abc import Mapping

import pandas as pd

from indexbook.errors import Notice
from indexbook.inputs.parameters import Parameters
from indexbook.inputs.schema import Table

_BY_CURRENCY = ("fx", "fx_forwards")
_CURRENCIES = re.compile("(?!GBp$)[A-Za-z]{3}(?:[A-Za-z]{3})?")


def with_one_spelling(
    tables: Mapping[str, pd.DataFrame], schema: Mapping[str, Table], parameters: Parameters
) -> tuple[dict[str, pd.DataFrame], list[Notice]]:
    """Respell the series' headers as the other tables and the values of parameters and overlays spell them."""
    cells = (
        frame[field.name].to_numpy(object).tolist()
        for name, frame in tables.items()
        for field in schema[name].fields
        if field.kind == "text" and field.name.split("_")[-1] in ("id", "rate", "successor")
    )
    ids = set[str]().union(*cells)
    spellings = _by_letters(ids)
    settings = [*parameters.model_dump().values(), *(tables["overlays"]["value"] if "overlays" in tables else ())]
    rate_names = ids | {value for value in settings if isinstance(value, str)}
    respelt = dict(tables)
    for name in [name for name in tables if schema[name].series]:
        headers = tables[name].columns[1:].tolist()
        if name in _BY_CURRENCY:
            wanted = [header.upper() if _CURRENCIES.fullmatch(header) else header for header in headers]
        else:
            known = _by_letters(rate_names) if name == "rates" else spellings
            wanted = [found[0] if len(found := known.get(h.casefold(), [])) == 1 else h for h in headers]
        if wanted != headers and len(set(wanted)) == len(wanted):
            respelt[name] = tables[name].set_axis(["date", *wanted], axis=1)
        if name not in _BY_CURRENCY:
            ids.update(respelt[name].columns[1:].tolist())
    notices = [
        Notice(f"The ids {' and '.join(found)} are taken for different things. If they are one, spell it one way.")
        for found in _by_letters(ids).values()
        if len(found) > 1
    ]
    return respelt, notices


def _by_letters(texts: set[str]) -> dict[str, list[str]]:
    grouped: dict[str, list[str]] = {}
    for text in sorted(texts):
        grouped.setdefault(text.casefold(), []).append(text)
    return grouped
