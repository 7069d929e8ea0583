"""The process that the add-in starts. Given a class id it serves Excel; given nothing it tries one call and ends."""

import os
import sys
from pathlib import Path


def main(arguments: list[str]) -> None:
    os.chdir(sys.prefix)  # Excel's current folder is often a workbook's: load nothing from it, and do not lock it
    if sys.stdout is None:  # pythonw has no console, and a library may still write to one
        sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115 - for the process's life
    import xlwings

    if arguments:
        xlwings.serve(arguments[0])  # type: ignore[call-arg]  # it takes one on Windows
        return
    from xlwings.com_server import XLPython

    XLPython().CallUDF("indexbook_addin.excel.registration", "press", ("tidy",))


if __name__ == "__main__":
    main(sys.argv[1:])
