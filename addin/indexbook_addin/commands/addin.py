"""indexbook addin."""

from pathlib import Path

import click

from indexbook_addin.console import CHECK_FAILED, say


@click.group("addin")
def command() -> None:
    """Install, check or remove the Excel add-in."""


@command.command()
@click.argument("folder", type=click.Path(path_type=Path), default=".")
def build(folder: Path) -> None:
    """Write Indexbook.xlam and its self-test workbook, on any system."""
    from indexbook_addin.excel.building import ADDIN_FILE, addin_content
    from indexbook_addin.excel.self_test import SELF_TEST_FILE, self_test_content
    from indexbook_workbooks.files import replace_file

    for name, content in ((ADDIN_FILE, addin_content()), (SELF_TEST_FILE, self_test_content())):
        replace_file(folder / name, content)
        say(f"Wrote {folder / name}")
    say("To use the add-in, each Windows user runs: indexbook addin install")


@command.command()
def install() -> None:
    """Install the add-in for this Windows user, to run on this Python."""
    from indexbook_addin.excel import installation

    installation.refuse_other_systems()
    say(f"Installed {installation.install()}")
    _examine("Start Excel afresh, and press Self-test on the Indexbook tab.")


@command.command()
def remove() -> None:
    """Remove the add-in for this Windows user. Workbooks stay as they are."""
    from indexbook_addin.excel import installation

    installation.refuse_other_systems()
    say("Removed the add-in." if installation.remove() else "The add-in was not installed.")


@command.command()
def doctor() -> None:
    """Check the installation, and name the fix for anything wrong."""
    from indexbook_addin.excel import installation

    installation.refuse_other_systems()
    _examine("Nothing is wrong here. Self-test on the Indexbook tab checks the rest, inside Excel.")


def _examine(if_well: str) -> None:
    from indexbook_addin.excel.doctor import diagnose

    found = diagnose()
    for subject, finding, fix in found:
        click.echo(f"{'PROBLEM' if fix else 'OK':<8} {subject}: {finding}" + (f"\n{'':<8} Fix: {fix}" if fix else ""))
    if any(diagnosis.fix for diagnosis in found):
        raise click.exceptions.Exit(CHECK_FAILED)
    say(if_well)
