"""An interruption, a fault or a closed pipe is never taken for success, or for results with a warning."""

import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from indexbook.indices import registry
from indexbook_addin.cli import main


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [(KeyboardInterrupt, 130, "Interrupted"), (KeyError, 3, "its own fault"), (MemoryError, 3, "out of memory")],
)
def test_each_way_of_not_finishing_has_its_code(error, code, words, monkeypatch):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(registry, "load", fail)
    result = CliRunner().invoke(main, ["calc", "index"], env={"INDEXBOOK_TRACEBACK": ""})
    assert (result.exit_code, words in result.stderr) == (code, True)


def test_a_closed_pipe_keeps_the_commands_own_code():
    script = """
from indexbook_addin.streams import lost_output, prepare_streams
import sys
prepare_streams()
print("levels" * 100_000)
print("a warning", file=sys.stderr)
sys.exit(3 if lost_output() else 7)
"""
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run([sys.executable, "-c", script], stdout=writer, stderr=writer).returncode == 7
    os.close(writer)
