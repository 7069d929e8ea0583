"""The process that the add-in starts. It serves Excel under the class id that the xlwings DLL gives it."""

import os
import sys
from pathlib import Path


def main(class_id: str) -> None:
    """Answer calls until Excel ends."""
    os.chdir(sys.prefix)  # Excel's current folder is often a workbook's: load nothing from it, and do not lock it
    if sys.stdout is None:  # pythonw has no console, and a library may still write to one
        sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115 - for the process's life
    import xlwings

    xlwings.serve(class_id)  # type: ignore[call-arg]  # it takes one on Windows


if __name__ == "__main__":
    main(sys.argv[1])
