"""What the ribbon's buttons do. IndexbookRibbon.bas sends a copy of the workbook on screen, and shows the reply."""

import re
import shutil
import tempfile
from collections.abc import Callable
from math import isclose
from pathlib import Path
from typing import Literal, NamedTuple

from indexbook import InputError
from indexbook.functions.cells import Cell, Grid
from indexbook_addin.cli import BAD_INPUT
from indexbook_addin.excel.commands import Printed, run_command
from indexbook_addin.excel.reports import report_content
from indexbook_addin.excel.self_test import SELF_TEST_FILE, self_test_content
from indexbook_addin.excel.why import cause_of_error
from indexbook_workbooks.publishing.folder import earlier_files
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.templates import all_templates
from indexbook_workbooks.xlsx.formula_text import called_functions
from indexbook_workbooks.xlsx.package import Package

_MESSAGE_BOX = 900  # characters; Excel cuts a message at about 1,000
_scratch_folders: list[Path] = []


class Reply(NamedTuple):
    """What Excel is to show: a message, a file to open as a new workbook, or both."""

    kind: Literal["done", "problem", "question"] = "done"  # after Yes, a question's action is sent again, confirmed
    message: str = ""
    file: str = ""


def press(action: str, *arguments: object) -> Reply:
    """Do what a button asks. A message that is too long for Excel's box becomes a workbook."""
    try:
        reply = _ACTIONS[action](*arguments)
    except InputError as error:
        reply = Reply("problem", str(error))
    message = _without_scratch(reply.message)
    if len(message) <= _MESSAGE_BOX:
        return reply._replace(message=message)
    if reply.file:
        return reply._replace(message=f"{message[:_MESSAGE_BOX]}...")
    return Reply(reply.kind, "", _scratch_file("Indexbook.xlsx", report_content("Indexbook", message)))


def _place_for_copy(name: str) -> Reply:
    suffix = Path(name).suffix.lower()
    if suffix in (".xls", ".xlsb", ".csv", ".ods"):
        raise InputError(name, f"Indexbook cannot read the formulas of a {suffix} file", "Save it as .xlsx first")
    return Reply(file=str(_scratch_path(name if suffix in (".xlsx", ".xlsm") else f"{name}.xlsx")))


def _tidy() -> Reply:
    while _scratch_folders:
        shutil.rmtree(_scratch_folders.pop(), ignore_errors=True)
    return Reply()


def _new(name: str) -> Reply:
    for template in all_templates():
        if template.name == name:
            return Reply(file=_scratch_file(template.file_name, template.build().package.content()))
    raise InputError(name, "there is no such template", "Close Excel and run: indexbook addin install")


def _help(formula: str) -> Reply:
    names = dict.fromkeys(called_functions(formula))
    if not names:
        return _shown("Functions", run_command("functions"))
    described = [run_command("functions", name) for name in names]
    text = "\n\n".join(printed.output or printed.messages for printed in described)
    return _shown("Functions", Printed(0, text, ""), is_table=False)


def _recalculate(copy: str) -> Reply:
    """Excel has just calculated. `recalc` gives the causes of errors, and is a second opinion on the results."""
    in_excel = _results(copy)
    printed = run_command("recalc", copy)
    if printed.code < BAD_INPUT and not all(map(_same_row, in_excel, _results(copy))):
        warning = "Do not use these results: Excel's differ from Indexbook's own calculation. Press Self-test."
        printed = Printed(1, printed.output, f"{warning}\n{printed.messages}")
    return _shown("Recalculate", printed)


def _results(book: str) -> Grid:
    package = Package.open(Path(book))
    area = package.area(RESULTS_NAME) if "indexbook_format" in package.properties else None
    return package.values(area) if area else []


def _same_row(ours: list[Cell], theirs: list[Cell]) -> bool:
    return all(
        isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)
        if isinstance(one, float) and isinstance(other, float)
        else one == other or {one, other} == {"", None}
        for one, other in zip(ours, theirs, strict=True)
    )


def _plain(copy: str, target: str, confirmed: bool) -> Reply:
    if Path(target).exists() and not confirmed:
        return Reply("question", f"{target} exists. Replace it?")
    return _shown("Plain edition", run_command("new", copy, options=("--plain", f"--output={target}")))


def _explain(copy: str, option: str) -> Reply:
    return _shown("Explain", run_command("explain", copy, options=(option,)), is_table=False)


def _explain_result(copy: str, key: str) -> Reply:
    is_date = re.fullmatch(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}", key.strip())
    return _explain(copy, f"--{'date' if is_date else 'id'}={key.strip()}")


def _publish(copy: str, parent: str) -> Reply:
    """Into a subfolder, since Excel's dialog makes the chosen folder current, and Windows then cannot replace it."""
    folder = Path(parent, Path(copy).stem)
    if earlier := earlier_files(Path(parent)):
        why = f"it holds the clients' files of {earlier.date}"
        raise InputError(parent, why, f"Choose the folder above it, and they will go to its subfolder {folder.name}")
    return _shown("Publish", run_command("publish", copy, options=(f"--output={folder}",)))


def _update(book: str, data: str, restate: bool, reason: str = "") -> Reply:
    return _update_reply(_run_update(book, data, restate, reason), restate)


def _update_copy(copy: str, data: str, restate: bool, reason: str = "") -> Reply:
    """For a workbook that cannot be replaced where it is: never saved, read-only, or on SharePoint or OneDrive."""
    path = Path(copy)
    before = path.read_bytes()
    printed = _run_update(copy, data, restate, reason)
    if path.read_bytes() == before:
        return _update_reply(printed, restate)
    advice = "Your workbook is unchanged, as it cannot be replaced where it is. Save this updated copy in its place."
    # The line that names the copy also names its backup, which goes with the scratch folder.
    remarks = "\n".join(line for line in printed.messages.splitlines() if not line.startswith(f"Updated {copy}"))
    for notice in path.parent.glob("*.correction-*.csv"):
        # It must outlive the scratch folder, and is named first because a long message is cut.
        kept = shutil.move(notice, tempfile.mkdtemp(prefix="Correction notice "))
        advice += f" The notice for clients is {kept}; move it to where you keep such files."
        remarks = "\n".join(line for line in remarks.splitlines() if str(notice) not in line)
    return Reply("problem" if printed.code else "done", f"{advice}\n\n{remarks}", copy)


def _run_update(book: str, data: str, restate: bool, reason: str) -> Printed:
    options = ("--restate", f"--reason={reason}") if restate else ()
    return run_command("update", book, *([data] if data else []), options=options)


def _update_reply(printed: Printed, restate: bool) -> Reply:
    if printed.code == BAD_INPUT and "--restate" in printed.messages and not restate:
        question = "Restate the past with this data? The restatement is logged in the workbook."
        refusal = _without_scratch(printed.messages)[: _MESSAGE_BOX - len(question) - 2]
        return Reply("question", f"{refusal}\n\n{question}")
    return _shown("Update", printed)


def _shown(title: str, printed: Printed, *, is_table: bool = True) -> Reply:
    kind: Literal["done", "problem"] = "problem" if printed.code else "done"
    if not printed.output.strip():
        return Reply(kind, printed.messages)
    body = {"table" if is_table else "text": _without_scratch(printed.output)}
    content = report_content(title, _without_scratch(printed.messages), **body)
    return Reply(kind, "", _scratch_file(f"{title}.xlsx", content))


def _scratch_path(name: str) -> Path:
    _scratch_folders.append(Path(tempfile.mkdtemp(prefix="indexbook-")))
    return _scratch_folders[-1] / name


def _scratch_file(name: str, content: bytes) -> str:
    path = _scratch_path(name)
    path.write_bytes(content)
    return str(path)


def _without_scratch(text: str) -> str:
    """The user knows the workbook by its name, and nothing of its copy."""
    for folder in _scratch_folders:
        text = re.sub(re.escape(str(folder)) + r"[\\/]", "", text)
    return text


_ACTIONS: dict[str, Callable[..., Reply]] = {
    "place_for_copy": _place_for_copy,
    "tidy": _tidy,
    "new": _new,
    "self_test": lambda: Reply(file=_scratch_file(SELF_TEST_FILE, self_test_content())),
    "help": _help,
    "recalculate": _recalculate,
    "why": lambda copy, *cell: Reply(message=cause_of_error(Path(copy), *cell)),
    "plain": _plain,
    "explain_cell": lambda copy, address: _explain(copy, f"--cell={address}"),
    "explain_result": _explain_result,
    "verify": lambda copy: _shown("Verify", run_command("verify", copy)),
    "reconcile": lambda copy, published: _shown("Reconcile", run_command("reconcile", copy, published)),
    "publish": _publish,
    "update": _update,
    "update_copy": _update_copy,
}
