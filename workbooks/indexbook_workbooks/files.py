"""Replace files whole or not at all, and never one that is open, read-only or has just changed."""

import os
import shutil
import stat
import sys
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from indexbook.errors import InputError

# Excel and LibreOffice keep a file of such a name beside a workbook that they have open.
_OPEN_MARKS = (("~$", ""), (".~lock.", "#"))


class Target:
    """A file to be written. Make it before reading the file, so that a later change is noticed.

    A new file takes the owner and permissions of `like`; one that exists keeps its own.
    """

    def __init__(self, path: Path, *, like: Path | None = None) -> None:
        refuse_if_open(path)
        _refuse_unwritable(path)
        self.path, self.real = path, path.resolve()
        self.model = like or self.real
        self._seen = _identity(path)

    def replace(self, content: bytes) -> None:
        """Give the file this content."""
        replace_files({self: content})

    def refuse_if_changed(self) -> None:
        """Raise if someone has saved, opened or protected the file since the Target was made."""
        if _identity(self.path) != self._seen:
            why = "it was changed while this command ran"
            raise InputError(str(self.path), why, "Nothing was written. Run the command again")
        refuse_if_open(self.path)
        _refuse_unwritable(self.path)


def replace_file(path: Path, content: bytes) -> None:
    """For content that does not depend on what the file held. Otherwise use a Target."""
    Target(path).replace(content)


def replace_files(contents: Mapping[Target, bytes]) -> None:
    """Write several files, in this order. None is touched until all are checked and drafted."""
    with ExitStack() as stack:
        drafts = {}
        for target, content in contents.items():
            with _explained(target.path):
                drafts[target] = stack.enter_context(_draft(target, content))
        for folder in sorted({target.real.parent for target in contents}):
            stack.enter_context(_one_writer(folder))
        for target in contents:
            target.refuse_if_changed()
        for target, draft in drafts.items():
            with _explained(target.path):
                if _takes_owner_and_mode(draft, target.model) or not target.real.exists():
                    draft.replace(target.real)
                else:  # a colleague's file: only writing into it keeps it theirs
                    shutil.copyfile(draft, target.real)


def refuse_if_open(path: Path) -> None:
    """Raise if a spreadsheet program has the file open, under this name or that of a link."""
    real = path.resolve()
    for folder in {path.parent, real.parent}:
        for prefix, suffix in _OPEN_MARKS:
            for mark in folder.glob(f"{prefix}*{suffix}"):
                opened = folder / mark.name.removeprefix(prefix).removesuffix(suffix)
                if os.path.realpath(opened) == str(real):
                    remedy = f"Close it and try again. If nobody has it open, delete the leftover file {mark}"
                    raise InputError(str(path), "the workbook is open in a spreadsheet program", remedy)


def _refuse_unwritable(path: Path) -> None:
    if not path.exists():
        return
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InputError(str(path), "it is a folder or a device", "Name a file")
    if not status.st_mode & 0o222 or not os.access(path, os.W_OK):
        raise InputError(str(path), "it is read-only", "Allow changes to it, or work on a copy")
    if status.st_nlink > 1:
        why = "it has a second name (a hard link), under which the old content would live on"
        raise InputError(str(path), why, "Work on a copy, or make the other name a symbolic link")


def _identity(path: Path) -> tuple[int, ...] | None:
    """Changes whenever the file is saved or replaced."""
    if not path.exists():
        return None
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@contextmanager
def _draft(target: Target, content: bytes) -> Iterator[Path]:
    draft = target.real.with_name(f".{uuid.uuid4().hex[:12]}.indexbook.tmp")
    draft.parent.mkdir(parents=True, exist_ok=True)
    draft.touch(0o600 if target.model.exists() else 0o666, exist_ok=False)
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _takes_owner_and_mode(draft: Path, model: Path) -> bool:
    """Returns False if the owner could not be set."""
    if not model.exists():
        return True
    wanted, has_owner = model.stat(), True
    if sys.platform != "win32":
        for user, group in ((-1, wanted.st_gid), (wanted.st_uid, -1)):
            try:
                os.chown(draft, user, group)
            except OSError:
                has_owner = (draft.stat().st_uid, draft.stat().st_gid) == (wanted.st_uid, wanted.st_gid)
    with suppress(OSError):  # some network drives have no permissions to set
        shutil.copystat(model, draft)  # unlike copymode, it brings access control lists too
        os.utime(draft)
    return has_owner


@contextmanager
def _one_writer(folder: Path) -> Iterator[None]:
    """Keep another Indexbook from slipping in between the last check and the replacement."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # not every file system has locks
                descriptor = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        why = "it cannot be written: it is open in Excel, or it or its folder is read-only"
        raise InputError(str(path), why, "Close it and try again, or choose another place") from None
    except OSError as error:
        raise InputError(str(path), f"it cannot be written ({error.strerror})", "Choose another place") from None
