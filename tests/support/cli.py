"""Run the command line as a user does, on folders written from tables."""

import io
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

from indexbook_addin.cli import main

# Before version 3.1, pandas drops a last digit unless asked not to.
_EXACT = {"float_precision": "round_trip"} if pd.__version__.startswith(("2.", "3.0")) else {}


def run(*arguments):
    """The result has exit_code, stdout and stderr. A traceback fails the test."""
    runner = CliRunner(env={"INDEXBOOK_TRACEBACK": "1"})
    return runner.invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def table(result):
    return pd.read_csv(io.StringIO(result.stdout), keep_default_na=False, na_values=[""], **_EXACT)


def write_folder(folder, tables):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in tables.items():
        frame = pd.DataFrame(content.items(), columns=["name", "value"]) if isinstance(content, dict) else content
        frame.to_csv(folder / f"{name}.csv", index=False)
    return folder


def rows(text):
    """A table from CSV text, which may be indented."""
    lines = "\n".join(line.strip() for line in text.strip().splitlines())
    return pd.read_csv(io.StringIO(lines), dtype=str, keep_default_na=False)
