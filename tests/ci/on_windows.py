"""The installed wheel on Windows CPython: the real registry, xlwings DLL and COM. Run by .ci/windows/check.

It installs and removes the add-in for the current user, so it is no part of the usual tests.
"""

import io
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest

import indexbook
from indexbook.functions.calling import FunctionError
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import CellError
from indexbook.functions.examples import example_grid
from indexbook.indices.registry import all_jobs
from indexbook_addin.cli import main
from indexbook_addin.excel import installation, policies, windows
from indexbook_addin.excel.connection import Connection
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.templates import Template
from indexbook_workbooks.xlsx.package import Package
from support import books, daily
from support.cli import run, table, write_folder
from support.methodology import until

DAY, NEXT_DAY = daily.LAST_BUILT, "2025-07-16"


def command(*arguments, folder=None):
    """As typed in a terminal. Returns what it prints."""
    program = Path(sys.prefix) / "Scripts" / "indexbook.exe"
    # Not pipes: one of Wine's own processes would inherit them and keep them open.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
        done = subprocess.run(
            [program, *arguments], cwd=folder, stdout=output, stderr=messages, timeout=300, check=False
        )
        output.seek(0)
        messages.seek(0)
        printed = output.read().decode()
        assert done.returncode == 0, printed + messages.read().decode()
    return printed


@pytest.fixture(scope="module")
def installed():
    assert Path(indexbook.__file__).is_relative_to(sys.prefix), "the checkout is imported in place of the wheel"
    yield command("addin", "install")
    assert run("addin", "remove").exit_code == 0
    assert (installation.installed_path().exists(), windows.read_key(installation.SETTINGS_KEY)) == (False, {})


@pytest.fixture(scope="module")
def connection(installed):
    return Connection()


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "Société Générale, Łódź (März)"
    folder.mkdir()
    return folder


@contextmanager
def machine_setting(key, name, value):
    registry = import_module("winreg")
    with registry.CreateKey(registry.HKEY_LOCAL_MACHINE, key) as opened:
        registry.SetValueEx(opened, name, 0, registry.REG_SZ, value)
        try:
            yield
        finally:
            registry.DeleteValue(opened, name)


def test_install_makes_the_real_call(installed):
    assert "OK       Call: the xlwings DLL starts Python" in installed
    assert installation.installed_path().is_file()


def test_doctor_finds_a_damaged_dll_and_a_defender_rule(installed, folder):
    settings = installation.wanted_settings()
    for name in installation.dll_names():
        (folder / name).write_bytes(b"damaged")
    rules = r"Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    windows.write_key(installation.SETTINGS_KEY, {"DllFolder": str(folder)})
    try:
        with machine_setting(rules, policies.CHILD_PROCESSES.upper(), "1"):
            result = run("addin", "doctor")
    finally:
        windows.write_key(installation.SETTINGS_KEY, settings)
    assert result.exit_code == 1
    assert "PROBLEM  Call: the call through the xlwings DLL and COM fails" in result.stdout
    assert "PROBLEM  Defender: " in result.stdout


@pytest.mark.parametrize("function", catalogue().values(), ids=catalogue())
def test_a_function_gives_its_example_and_passes_an_error_on(connection, function):
    arguments = [example_grid(argument) for argument in function.example.arguments]
    assert connection.call(function, arguments) == books.approximately(example_grid(function.example.result))
    arguments[0][-1][-1] = CellError("#DIV/0!")
    with pytest.raises(FunctionError) as raised:
        connection.call(function, arguments)
    assert raised.value.code == "#DIV/0!"


def test_a_refusal_comes_back_with_its_message(connection):
    with pytest.raises(FunctionError, match="'zwölf ≠ 12' is not a number"):
        connection.call(catalogue()["IX_ROUND"], ["zwölf ≠ 12"])


def press(connection, *sent, kind="done"):
    """Returns the message and the workbook that the user is shown."""
    reply, message, file = connection.ask("press", *sent)
    assert reply == kind, message
    return message, Package.open(Path(file)) if file else None


def test_a_whole_template_calculated_through_com_gives_the_engines_levels(connection):
    job = next(job for job in all_jobs() if (job.methodology, job.purpose) == ("factor-selector", "levels"))
    done = recalculate(press(connection, "new", job.methodology)[1], caller=connection.call)
    assert done.calls > 10
    books.assert_matches_engine(done, job.sample())


def test_the_self_test_passes_through_com(connection):
    package = recalculate(press(connection, "self_test")[1], caller=connection.call).package
    assert package.values(package.area("'Self-test'!B3")) == [["PASS"]]


def words(shown):
    message, package = shown
    return message + ("".join(part.decode() for part in package.parts.values()) if package else "")


def test_the_buttons(connection, folder):
    tables, book = daily.two_etfs(), folder / "Zoë's index.xlsx"
    book.write_bytes(books.build(until(tables, DAY), "addin").package.content())
    expected = indexbook.calculate(until(tables, NEXT_DAY))
    copy = connection.ask("press", "place_for_copy", book.name)[2]
    Path(copy).write_bytes(book.read_bytes())
    published = write_folder(folder, {"published": expected[["date", "published"]][:-1]}) / "published.csv"

    assert "IX_ROLLED_FUTURES" in words(press(connection, "help", ""))
    assert "Recalculated Zoë's index.xlsx" in words(press(connection, "recalculate", copy))
    assert "has no error" in words(press(connection, "why", copy, "'Results'!B3", "", ""))
    assert "Results!B3" in words(press(connection, "explain_cell", copy, "'Results'!B3"))
    assert f"{expected['published'].iloc[-2]:.2f}" in words(press(connection, "explain_result", copy, DAY))
    assert book.name in words(press(connection, "verify", copy))
    press(connection, "reconcile", copy, str(published))
    press(connection, "plain", copy, str(folder / "plain.xlsx"), False)
    books.assert_same_results(books.results(Package.open(folder / "plain.xlsx")), expected[:-1])
    data = write_folder(folder / "nächster Tag", daily.arriving(tables, DAY, NEXT_DAY))
    press(connection, "update", str(book), str(data), False)
    books.assert_same_results(books.results(Package.open(book)), expected)
    for _ in range(2):  # the second time, Windows has a folder to replace
        assert "levels.csv" in words(press(connection, "publish", str(book), str(folder)))
    assert pd.read_csv(folder / book.stem / "levels.csv")["published"][0] == expected["published"].iloc[-1]
    press(connection, "tidy")
    assert not Path(copy).exists()


def test_a_days_work_on_the_command_line(folder):
    tables, book = daily.two_etfs(name="Indice équilibré €"), folder / "indice équilibré.xlsx"
    source = write_folder(folder / "données", until(tables, DAY))
    data = write_folder(folder / "nächster Tag", daily.arriving(tables, DAY, NEXT_DAY))
    expected = indexbook.calculate(until(tables, NEXT_DAY))
    command("new", source.name, "-o", book.name, folder=folder)
    before = book.read_bytes()

    with book.open("rb"):  # on Windows, a file that any program has open cannot be replaced
        refused = run("update", book, data)
    assert (refused.exit_code, book.read_bytes()) == (2, before)
    assert book.name in refused.stderr

    added = pd.read_csv(io.StringIO(command("update", book.name, data.name, folder=folder)))
    assert added["published"].tolist() == [expected["published"].iloc[-1]]
    published = write_folder(folder, {"published": expected[["date", "published"]]}) / "published.csv"
    later = {
        "calc": [book],
        "recalc": [book],
        "verify": [book],
        "explain": [book, "--date", NEXT_DAY],
        "reconcile": [book, published],
        "diff": [book, book],
        "publish": [book, "-o", folder / "für Kunden"],
    }
    for name in filter(later.get, main.list_commands(None)):
        result = run(name, *later[name])
        assert result.exit_code == 0, result.output
    assert not [path for path in folder.iterdir() if path.name.startswith((".", "~"))]


@pytest.mark.parametrize("job", all_jobs(), ids=lambda job: f"{job.methodology} {job.purpose}")
def test_every_methodology_runs_from_its_sample_files(job, folder):
    """Calendars and solvers are compiled or hold data of their own, so each is compared with its template."""
    is_selection = job.purpose == "selection"
    assert run("init", job.methodology, folder, *(["--selection"] if is_selection else [])).exit_code == 0
    result = table(run("select" if is_selection else "calc", folder))
    stored = Package.open(Path(__file__).parents[2] / "workbooks" / "templates" / Template(job, "addin").file_name)
    column = "weight" if is_selection else "level"
    assert result[column].tolist() == pytest.approx(books.results(stored)[column].tolist(), rel=1e-7, abs=1e-7)
