"""The folder for clients: it is replaced as a whole, and only if it holds nothing but an earlier day's files."""

import json
import os
import shutil
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from indexbook.errors import InputError, listing

MANIFEST = "manifest.json"
PRODUCT = "Indexbook"
_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")


class Earlier(NamedTuple):
    """What an earlier run left in a folder."""

    date: str
    files: frozenset[str]


def earlier_files(folder: Path) -> Earlier | None:
    """None unless the folder has a manifest of ours."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        is_ours = manifest["product"] == PRODUCT
        return Earlier(str(manifest["date"]), frozenset([MANIFEST, *manifest["files"]])) if is_ours else None
    except (OSError, ValueError, LookupError, TypeError):
        return None


def refuse_unless_replaceable(folder: Path) -> None:
    """Raise unless the folder is new, empty, or as an earlier run left it."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError(str(folder), "it is a file", "Name a new or an empty folder")
    if foreign := _foreign(folder):
        why = f"the folder would be replaced, and it holds {listing(foreign, 3)}, which publish did not write"
        raise InputError(str(folder), why, "Name a new or an empty folder, or move that out of it")
    if folder.resolve() == Path.cwd():
        raise InputError(str(folder), "the current folder cannot be replaced", "Name a new folder inside it")
    if not folder.stat().st_mode & 0o222 or not os.access(folder, os.W_OK):
        raise InputError(str(folder), "it is read-only", "Allow changes to it, or name another folder")


def replace_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """The files are written beside the folder and then take its place, so no reader finds a mixture of two days."""
    real = folder.resolve()
    draft, old = (real.parent / f".{uuid.uuid4().hex[:12]}.indexbook.tmp" for _ in range(2))
    try:
        draft.mkdir(parents=True)
        if real.exists():
            _take_permissions(draft, real)
        for name, content in files.items():
            with (draft / name).open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
        refuse_unless_replaceable(folder)
        if real.exists():
            real.rename(old)
        draft.rename(real)
    except PermissionError:
        why = "it cannot be replaced: a file in it is open, or the folder above it is read-only"
        raise InputError(str(folder), why, "Close the file and try again, or choose another place") from None
    except OSError as error:
        raise InputError(str(folder), f"it cannot be written ({error.strerror})", "Choose another place") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        if old.exists() and not real.exists():
            old.rename(real)
        elif old.exists() and not _foreign(old):  # someone may have saved a file there at the last moment
            shutil.rmtree(old, ignore_errors=True)


def _foreign(folder: Path) -> list[str]:
    earlier = earlier_files(folder)
    known = {*_LEFT_BY_FILE_MANAGERS, *(earlier.files if earlier else ())}
    return sorted(path.name for path in folder.iterdir() if path.name not in known or path.is_dir())


def _take_permissions(draft: Path, model: Path) -> None:
    """Whoever could collect yesterday's files can collect today's."""
    with suppress(OSError, LookupError, AttributeError):  # Windows has no groups, and some network drives no modes
        shutil.chown(draft, group=model.stat().st_gid)
    with suppress(OSError):
        shutil.copystat(model, draft)
