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

from indexbook_addin.excel import building, connection, doctor, installation, policies, windows
from support.cli import run

SETTINGS = r"Software\VB and VBA Program Settings\Indexbook\Python"
MACHINE = "HKLM\\"
DEFENDER = rf"{MACHINE}Software\Policies\Microsoft\Windows Defender"
GROUP_RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR"
LOCAL_RULES = GROUP_RULES.replace("\\Policies", "")
POLICY, OWN = r"Software\Policies\Microsoft\Office\16.0", r"Software\Microsoft\Office\16.0"
CHILD_PROCESSES, WIN32_CALLS = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
addin_content = cache(building.addin_content)


class Registry:
    """As much of winreg as is used. The machine's keys begin with MACHINE."""

    HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE, REG_SZ, KEY_READ, KEY_WOW64_64KEY = "", MACHINE, 1, 0x20019, 0x100

    def __init__(self):
        self.keys = {}

    def __getattr__(self, name):
        return {
            "OpenKey": lambda root, key, *access: nullcontext(self._existing(root + key)),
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
    computer = SimpleNamespace(home=home, keys=registry.keys, failures={})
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
    monkeypatch.setattr(policies, "sys", python(home / "base"))

    def run_python(command, **options):
        """`failures` holds what Python says, for the call (-m) and for a plain import (-c)."""
        said = computer.failures.get(command[-2], b"")
        options["stderr"].write(said)
        if computer.failures.get("hangs"):
            raise subprocess.TimeoutExpired(command, options["timeout"])
        return subprocess.CompletedProcess(command, computer.failures.get("code", 1) if said else 0)

    monkeypatch.setattr(doctor.subprocess, "run", run_python)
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
    "No module named pythoncom": lambda computer: computer.failures.update(
        {"-m": b"Python process exited", "-c": b"Traceback\nNo module named pythoncom\n"}
    ),
    "DLL and COM fails: Access is denied": lambda computer: computer.failures.update({"-m": b"Access is denied"}),
    "no answer in 180 seconds. The last step was: calling": lambda computer: computer.failures.update(
        {"-m": b"starting\r\ncalling\r\n", "hangs": True}
    ),
    "exit code 3221225477, after: starting": lambda computer: computer.failures.update(
        {"-m": b"starting\r\n", "code": 0xC0000005}
    ),
    "Indexbook (1).xlam": lambda computer: computer.addin.with_name("Indexbook (1).xlam").touch(),
    "Excel also loads": lambda computer: computer.keys.update(
        {r"Software\Microsoft\Office\16.0\Excel\Options": {"OPEN1": r'"D:\old\Indexbook.xlam"'}}
    ),
    "disabled items": lambda computer: computer.keys.update(
        {rf"{OWN}\Excel\Resiliency\DisabledItems": {"1A2B": b"\1\0\0\0" + "C:\\Indexbook.XLAM".encode("utf-16-le")}}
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


def obstacles(computer, keys):
    computer.keys.update(keys)
    found = policies.defender_rules(computer.addin, computer.home / "env/Scripts/pythonw.exe")
    return [f"{one.finding}: {one.fix}" for one in (*found, *policies.macro_settings(computer.addin)) if one.fix]


NO_TRUSTED_LOCATIONS = {rf"{POLICY}\Excel\Security\Trusted Locations": {"AllLocationsDisabled": 1}}
NO_USER_LOCATIONS = {rf"{POLICY}\Common\Security\Trusted Locations": {"Allow User Locations": 0}}
STOPPED = {
    "blocks Excel starting Python: Ask": {rf"{GROUP_RULES}\Rules": {CHILD_PROCESSES: "1"}},
    "warns of Excel starting Python": {rf"{LOCAL_RULES}\Rules": {CHILD_PROCESSES: 6}},
    "Indexbook.xlam from that rule": {
        rf"{DEFENDER}\Policy Manager": {"ASRRules": f"{CHILD_PROCESSES}=2|{WIN32_CALLS}=1"}
    },
    "VBA is switched off": {rf"{MACHINE}{POLICY}\Common": {"VBAOff": 1}},
    "by company policy, Excel loads signed add-ins only": {rf"{POLICY}\Excel\Security": {"RequireAddinSig": 1}},
    "to sign the add-in": {rf"{POLICY}\Common\Security": {"requirealwaysonmacrosig": 1}},
    "Excel loads no add-ins: In File > Options": {rf"{OWN}\Excel\Security": {"DisableAllAddins": 1}},
    "asks about macros": NO_TRUSTED_LOCATIONS,
    "runs no macros": NO_USER_LOCATIONS | {rf"{POLICY}\Excel\Security": {"VBAWarnings": 4}},
}


@pytest.mark.parametrize("words", STOPPED)
def test_each_company_rule_that_stops_the_add_in_is_explained(computer, words):
    (found,) = obstacles(computer, STOPPED[words])
    assert words in found


def test_rules_that_do_not_stop_it_raise_no_alarm(computer, monkeypatch):
    monkeypatch.setenv("profile", str(computer.home))
    harmless = [
        {rf"{LOCAL_RULES}\Rules": {CHILD_PROCESSES: 1}, rf"{GROUP_RULES}\Rules": {CHILD_PROCESSES: "2"}},
        {
            rf"{GROUP_RULES}\Rules": {CHILD_PROCESSES: "1", WIN32_CALLS: "1"},
            rf"{GROUP_RULES}\ASROnlyExclusions": {"%profile%\\*\\Scripts\\": "0", "%profile%\\base": "0"},
            rf"{DEFENDER}\Policy Manager": {"ASROnlyExclusions": f"D:\\other|{computer.addin}"},
        },
        {rf"{POLICY}\Excel\Security": {"VBAWarnings": 4}},
        {rf"{POLICY}\Excel\Security": {"RequireAddinSig": 0}, rf"{OWN}\Excel\Security": {"RequireAddinSig": 1}},
        NO_USER_LOCATIONS
        | {rf"{POLICY}\Excel\Security\Trusted Locations\Location7": {"Path": "%APPDATA%\\", "AllowSubfolders": 1}},
    ]
    for keys in harmless:
        computer.keys.clear()
        assert obstacles(computer, keys) == [], keys


def test_a_signed_add_in_meets_a_policy_that_asks_for_a_signature(computer):
    installation.install()
    keys = NO_TRUSTED_LOCATIONS | {rf"{POLICY}\Excel\Security": {"RequireAddinSig": 1, "VBAWarnings": 3}}
    assert len(obstacles(computer, keys)) == 2
    with zipfile.ZipFile(computer.addin, "a") as archive:
        archive.writestr("xl/vbaProjectSignature.bin", b"signature")
    assert obstacles(computer, keys) == []


def test_python_started_in_a_workbooks_folder_imports_nothing_from_it(tmp_path):
    mail, elsewhere = tmp_path / "mail", tmp_path / "elsewhere"
    for folder in (mail, elsewhere):
        folder.mkdir()
        (folder / "indexbook_addin.py").write_text("raise SystemExit('imported from the wrong folder')")
    started = subprocess.run(
        [sys.executable, "-v", *connection.START_OPTIONS, "no class id"],
        cwd=mail,
        env=os.environ | {"PYTHONPATH": str(elsewhere)},
        capture_output=True,
        text=True,
    )
    assert "import 'xlwings'" in started.stderr  # the real server ran, as far as it can without Windows
    assert "wrong folder" not in started.stderr
