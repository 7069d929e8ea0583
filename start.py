"""Set up Indexbook in a private environment beside this file, then run it.

`python start.py test` runs the tests. Any other arguments go to the `indexbook` command.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("INDEXBOOK_ENVIRONMENT", ROOT / ".venv"))
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Install the project, unless this environment already has it with today's dependencies."""
    stamp = ENVIRONMENT / f"indexbook{extra}.stamp"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".{extra}"], cwd=ROOT):
        sys.exit("The installation failed. Check the network connection and the message above, then try again.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - the one file that an older Python may run
        sys.exit("Indexbook needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        # Neighbouring tests share workbooks, and worksteal keeps them in one process.
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *arguments[1:]], cwd=ROOT)
    install("")
    return subprocess.call([PYTHON, "-m", "indexbook_addin", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
