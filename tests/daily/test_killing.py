"""A real process is killed at each step of its writing. Before the first of them, it has touched nothing."""

import subprocess
import sys

import pytest

from indexbook_workbooks.xlsx.package import Package
from support import books
from support.altering import without_results
from support.cli import write_folder
from support.daily import THURSDAY, data, recorded_book

pytestmark = pytest.mark.usefixtures("little_room")

# At every file operation in the folder, a copy of the process is forked and killed right there or, if it
# opens a file, once a part of the content is in it. What the workbook then holds is put aside for the test.
_SCRIPT = """
import os, resource, shutil, signal, sys
from indexbook_addin.cli import main

book, aside = sys.argv[3], sys.argv[1]
state = {"busy": False, "kills": 0}

def hook(event, arguments):
    opens = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    writes = opens or event in ("os.rename", "os.remove", "os.chmod")
    if state["busy"] or not writes or not str(arguments[0]).startswith(os.path.dirname(book)):
        return
    state["busy"] = True
    if (child := os.fork()) == 0:
        if event != "open":
            os.kill(os.getpid(), signal.SIGKILL)
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
        return
    assert os.WIFSIGNALED(os.waitpid(child, 0)[1])
    state["kills"] += 1
    shutil.copy(book, f"{aside}/{state['kills']}.xlsx")
    if event == "open" and str(arguments[0]) != book:
        os.remove(arguments[0])
    state["busy"] = False

sys.addaudithook(hook)
main(sys.argv[2:])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork and signals")
@pytest.mark.parametrize("command", ["update", "recalc"])
def test_a_killed_command_leaves_the_old_workbook_or_the_new_one(command, tmp_path):
    book, aside = write_folder(tmp_path / "work", {}) / "index.xlsx", write_folder(tmp_path / "aside", {})
    old = without_results(Package(recorded_book())).content()
    book.write_bytes(old)
    day = [data(tmp_path / "day", prices=THURSDAY)] * (command == "update")
    subprocess.run([sys.executable, "-c", _SCRIPT, aside, command, book, *day], check=True, capture_output=True)
    new = book.read_bytes()
    assert new != old
    assert len(books.results(Package(new))) == (9 if command == "update" else 8)
    left = [path.read_bytes() for path in aside.iterdir()]
    assert len(left) >= 3
    assert set(left) <= {old, new}
