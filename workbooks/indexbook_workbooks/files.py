"""Replace a file whole or not at all."""

import os
import shutil
import uuid
from pathlib import Path

from indexbook.errors import InputError


def refuse_if_open(path: Path) -> None:
    """Excel and LibreOffice keep an owner file beside a workbook that they have open."""
    for owner in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(owner).exists():
            remedy = f"Close it and try again. If nobody has it open, delete the leftover file {owner}"
            raise InputError(str(path), "the workbook is open in a spreadsheet program", remedy)


def replace_file(path: Path, content: bytes) -> None:
    refuse_if_open(path)
    path = path.resolve()
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.indexbook.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.is_file():
            shutil.copymode(path, draft)
        draft.replace(path)
    except PermissionError:
        why = "it cannot be written: it is open in Excel, or read-only"
        raise InputError(str(path), why, "Close it and try again, or choose another name") from None
    except OSError as error:
        raise InputError(str(path), f"it cannot be written ({error.strerror})", "Choose another place") from None
    finally:
        if draft.exists():
            draft.unlink()
