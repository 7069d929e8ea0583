"""Add a selection's result to the weights of an index."""

from pathlib import Path

import numpy as np
import pandas as pd

from indexbook.errors import InputError, listing
from indexbook.indices.proposals import SelectionParameters
from indexbook.indices.registry import find_job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import given_parameters
from indexbook.inputs.reading.headers import column_names, comes_wide
from indexbook.inputs.reading.raw import tidy_name
from indexbook.inputs.source import RawSource, open_source, table_files
from indexbook.inputs.validation import empty_table, typed_table
from indexbook_workbooks.csv_text import csv_bytes
from indexbook_workbooks.files import Target

_SAME_WITHIN = 1e-7


def add_weights(folder: Path, selection: Inputs[SelectionParameters], results: pd.DataFrame) -> str:
    """Adds a set dated the selection day, and says what was done. A set that is already there is never replaced."""
    if folder.is_file() or folder.suffix.lower() in (".xlsx", ".xlsm"):
        remedy = f'Add to a new folder, then run indexbook update "{folder}" with that folder'
        raise InputError(str(folder), "it is not a folder", remedy)
    methodology, day = selection.parameters.methodology, pd.Timestamp(selection.parameters.selection_date)
    source = open_source(folder if folder.exists() else {})
    _refuse_other_index(source, methodology)
    tables = {table.name: table for table in find_job(methodology, "levels").tables}
    path, held, is_wide = folder / "weights.csv", empty_table(tables["weights"]), False
    target = Target(table_files(folder)["weights"][0] if "weights" in source.tables else path)
    if "weights" in source.tables:
        path, raw = target.path, source.tables["weights"](tables["weights"])
        if path.suffix.lower() != ".csv":
            raise InputError(str(path), "only CSV files can be added to", "Save it as weights.csv in its place")
        held = typed_table(raw, tables["weights"])
        is_wide = comes_wide(column_names(raw.frame.columns, tables["weights"]), tables["weights"])
    new = results[["id", "weight"]].assign(date=day)
    if len(same_day := held[held["date"] == day]):
        gaps = same_day.set_index("id")["weight"].sub(new.set_index("id")["weight"], fill_value=0)
        if np.abs(gaps).max() > _SAME_WITHIN:
            why = f"it already has other weights dated {day:%Y-%m-%d}"
            raise InputError(str(path), why, "If this selection replaces them, delete those rows first")
        return f"{path} already has these weights."
    merged = (
        pd.concat([held, new], ignore_index=True).astype({"date": "datetime64[s]"}).sort_values("date", kind="stable")
    )
    if is_wide:
        merged = merged.pivot(index="date", columns="id", values="weight")[merged["id"].unique()].reset_index()
    target.replace(csv_bytes(merged))
    done = f"Added {len(new):,} weights dated {day:%Y-%m-%d} to {path}."
    unknown = new["id"][~new["id"].isin(held["id"])]
    if len(held) and len(unknown):
        return f"{done} New names need prices and a row in securities: {listing(unknown)}."
    return done


def _refuse_other_index(source: RawSource, methodology: str) -> None:
    if "parameters" in source.tables:
        theirs = str(given_parameters(source.tables["parameters"]()).values.get("methodology", methodology))
        if tidy_name(theirs) != tidy_name(methodology):
            why = f"it is a {theirs} index, and the selection is {methodology}"
            raise InputError(source.origin, why, "Check the path")
