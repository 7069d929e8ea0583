"""No command replaces a file that is open, read-only or has changed, and the file stays its owner's."""

import os
import sys

import pytest

from indexbook import InputError
from indexbook_workbooks.files import Target, replace_file, replace_files

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links and owners")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "index.xlsx").write_bytes(b"old")
    return tmp_path / "index.xlsx"


def test_a_change_to_one_file_stops_the_writing_of_all(file, tmp_path):
    contents = {Target(tmp_path / "backup.xlsx"): b"old", Target(file): b"ours"}
    replace_file(file, b"new")
    with pytest.raises(InputError, match="changed while this command ran"):
        replace_files(contents)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"index.xlsx": b"new"}


def test_a_read_only_file_is_refused(file):
    file.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        replace_file(file, b"new")
    assert file.read_bytes() == b"old"


@needs_posix
@pytest.mark.parametrize("mark", ["~$index.xlsx", ".~lock.index.xlsx#", "~$link.xlsx"])
@pytest.mark.parametrize("name", ["index.xlsx", "link.xlsx"])
def test_an_open_file_is_refused_under_either_name(file, tmp_path, mark, name):
    (tmp_path / "link.xlsx").symlink_to(file)
    target = Target(tmp_path / name)
    (tmp_path / mark).touch()
    with pytest.raises(InputError, match="is open"):
        target.replace(b"new")
    assert file.read_bytes() == b"old"


@needs_posix
def test_a_symbolic_link_is_followed_and_a_hard_link_refused(file, tmp_path):
    (tmp_path / "link.xlsx").symlink_to(file)
    replace_file(tmp_path / "link.xlsx", b"new")
    assert (file.read_bytes(), (tmp_path / "link.xlsx").is_symlink()) == (b"new", True)
    (tmp_path / "twin.xlsx").hardlink_to(file)
    with pytest.raises(InputError, match="hard link"):
        replace_file(file, b"newer")


@needs_posix
def test_the_owner_and_mode_stay_and_a_backup_gets_them_too(file, tmp_path):
    owner = (1234, 2345) if os.getuid() == 0 else (os.getuid(), os.getgid())
    os.chown(file, *owner)
    file.chmod(0o640)
    replace_files({Target(tmp_path / "backup.xlsx", like=file): b"old", Target(file): b"new"})
    found = [path.stat() for path in tmp_path.iterdir()]
    assert [(status.st_uid, status.st_gid, status.st_mode & 0o777) for status in found] == [(*owner, 0o640)] * 2
