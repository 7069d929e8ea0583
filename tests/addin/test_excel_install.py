"""install, remove and doctor, with Windows' registry and code page stood in for."""

import os
import subprocess
import sys
import zipfile
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from indexbook_addin.excel import building, doctor, installation, windows
from support.cli import run

SETTINGS = r"Software\VB and VBA Program Settings\Indexbook\Python"
addin_content = cache(building.addin_content)


class Registry:
    """As much of winreg as is used, for the current user only."""

    HKEY_CURRENT_USER, REG_SZ = "user", 1

    def __init__(self):
        self.keys = {}

    def __getattr__(self, name):
        return {
            "OpenKey": lambda root, key: nullcontext(self._existing(key)),
            "CreateKey": lambda root, key: nullcontext(self.keys.setdefault(key, {})),
            "DeleteKey": lambda root, key: (self._existing(key), self.keys.pop(key)),
            "QueryInfoKey": lambda values: (0, len(values), 0),
            "EnumValue": lambda values, index: (*list(values.items())[index], 1),
            "SetValueEx": lambda values, name, _, kind, value: values.update({name: value}),
        }[name]

    def _existing(self, key):
        if key not in self.keys:
            raise FileNotFoundError(key)
        return self.keys[key]


@pytest.fixture
def computer(tmp_path, monkeypatch):
    home, registry = tmp_path / "Zoë & O'Neil", Registry()
    computer = SimpleNamespace(home=home, keys=registry.keys, started=subprocess.CompletedProcess([], 0))
    computer.addin = home / "Roaming/Microsoft/Excel/XLSTART/Indexbook.xlam"

    def use_python(folder):
        (folder / "Scripts").mkdir(parents=True)
        for name in ("Scripts/python.exe", "Scripts/pythonw.exe", *installation.dll_names()):
            (folder / name).touch()
        monkeypatch.setattr(installation, "sys", python(folder))

    def python(folder):
        return SimpleNamespace(executable=str(folder / "Scripts/python.exe"), prefix=folder, base_prefix=folder)

    computer.use_python = use_python
    use_python(home / "env")
    monkeypatch.setenv("APPDATA", str(home / "Roaming"))
    monkeypatch.setattr(installation.metadata, "files", lambda name: [])
    monkeypatch.setattr(installation, "addin_content", addin_content)
    monkeypatch.setattr(windows, "import_module", {"winreg": registry}.get)
    monkeypatch.setattr(windows, "is_windows", lambda: True)
    monkeypatch.setattr(windows, "fits_code_page", lambda text: b"?" not in text.encode("cp1252", "replace"))
    monkeypatch.setattr(windows, "short_path", lambda folder: folder)
    monkeypatch.setattr(doctor.subprocess, "run", lambda *command, **options: computer.started)
    return computer


@pytest.mark.parametrize("command", ["install", "remove", "doctor"])
def test_other_systems_are_told_the_way_there(command, monkeypatch):
    monkeypatch.setattr(windows, "is_windows", lambda: False)
    result = run("addin", command)
    assert result.exit_code == 2
    assert "--plain" in result.stderr
    assert "indexbook recalc" in result.stderr


def test_install_points_at_this_python_and_remove_leaves_nothing(computer):
    assert run("addin", "doctor").exit_code == 1
    assert run("addin", "install").exit_code == 0
    environment = computer.home / "env"
    assert computer.keys == {
        SETTINGS: {"Interpreter": str(environment / "Scripts/pythonw.exe"), "DllFolder": str(environment)}
    }
    assert list(computer.addin.parent.iterdir()) == [computer.addin]
    assert "Removed" in run("addin", "remove").stderr
    assert (computer.keys, list(computer.addin.parent.iterdir())) == ({}, [])
    assert "not installed" in run("addin", "remove").stderr


def test_a_signed_copy_of_this_version_is_kept(computer):
    run("addin", "install")
    with zipfile.ZipFile(computer.addin, "a") as archive:
        archive.writestr("xl/vbaProjectSignature.bin", b"signature")
    signed = computer.addin.read_bytes()
    assert run("addin", "install").exit_code == 0
    assert computer.addin.read_bytes() == signed


def test_a_path_outside_the_code_page_is_shortened_or_refused(computer, monkeypatch):
    computer.use_python(computer.home / "Łukasz")
    result = run("addin", "install")
    assert (result.exit_code, computer.keys, computer.addin.exists()) == (2, {}, False)
    assert "these characters" in result.stderr
    monkeypatch.setattr(windows, "short_path", lambda folder: Path(str(folder).replace("Łukasz", "UKASZ~1")))
    installation.install()
    assert computer.keys[SETTINGS]["DllFolder"] == str(computer.home / "UKASZ~1")


def test_the_stores_python_is_refused(computer):
    computer.use_python(computer.home / "WindowsApps" / "Python")
    assert "python.org" in run("addin", "install").stderr


def test_a_missing_dll_stops_the_installation(computer):
    (computer.home / "env" / installation.dll_names()[1]).unlink()
    result = run("addin", "install")
    assert (result.exit_code, computer.addin.exists()) == (2, False)
    assert "--force-reinstall xlwings==" in result.stderr


def older_addin(computer):
    fewer = dict(list(building.catalogue().items())[1:])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(building, "catalogue", lambda: fewer)
        computer.addin.write_bytes(building.addin_content())


FAULTS = {
    "another version": older_addin,
    "is damaged": lambda computer: computer.addin.write_bytes(b"half a file"),
    "moved or deleted": lambda computer: (computer.home / "env/Scripts/pythonw.exe").unlink(),
    "but this command uses": lambda computer: computer.use_python(computer.home / "new env"),
    "has no xlwings64": lambda computer: (computer.home / "env" / installation.dll_names()[0]).unlink(),
    "No module named pythoncom": lambda computer: setattr(
        computer, "started", subprocess.CompletedProcess([], 1, b"", b"Traceback\nNo module named pythoncom\n")
    ),
    "Indexbook (1).xlam": lambda computer: computer.addin.with_name("Indexbook (1).xlam").touch(),
    "Excel also loads": lambda computer: computer.keys.update(
        {r"Software\Microsoft\Office\16.0\Excel\Options": {"OPEN1": r'"D:\old\Indexbook.xlam"'}}
    ),
    "signed add-ins only": lambda computer: computer.keys.update(
        {r"Software\Policies\Microsoft\Office\16.0\Excel\Security": {"RequireAddinSig": 1}}
    ),
}


@pytest.mark.parametrize("finding", FAULTS)
def test_doctor_finds_each_fault_and_names_a_fix(computer, finding):
    installation.install()
    FAULTS[finding](computer)
    result = run("addin", "doctor")
    assert result.exit_code == 1
    lines = result.stdout.splitlines()
    line = next(number for number, text in enumerate(lines) if finding in text and text.startswith("PROBLEM"))
    assert "Fix: " in lines[line + 1]


def test_python_started_in_a_workbooks_folder_imports_nothing_from_it(tmp_path):
    mail, elsewhere = tmp_path / "mail", tmp_path / "elsewhere"
    for folder in (mail, elsewhere):
        folder.mkdir()
        (folder / "indexbook_addin.py").write_text("raise SystemExit('imported from the wrong folder')")
    started = subprocess.run(
        [sys.executable, "-v", *doctor.START_OPTIONS],
        cwd=mail,
        env=os.environ | {"PYTHONPATH": str(elsewhere)},
        capture_output=True,
        text=True,
    )
    assert "import 'xlwings'" in started.stderr  # the real server ran, as far as it can without Windows
    assert "wrong folder" not in started.stderr
