"""What Indexbook writes, through the Open XML SDK's validator. Run by .ci/validate, which fetches the validator."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from indexbook_workbooks.templates import all_templates
from indexbook_workbooks.xlsx.package import Package
from support import books, daily
from support.cli import run, write_folder

ROOT = Path(__file__).parents[2]


def complaints(path):
    """By the schemas of the oldest Excel that is supported."""
    done = subprocess.run(
        [os.environ["OOXML_VALIDATOR"], path, "Office2016"], capture_output=True, text=True, check=False
    )
    assert done.stdout.strip(), done.stderr
    return [f"{error.get('path')}: {error['description']}" for error in json.loads(done.stdout)["errors"]][:10]


@pytest.mark.parametrize("template", all_templates(), ids=lambda template: template.name)
def test_a_template_is_valid(template):
    assert complaints(ROOT / "workbooks" / "templates" / template.file_name) == []


def test_the_add_in_and_its_self_test_are_valid(tmp_path):
    assert run("addin", "build", tmp_path).exit_code == 0
    assert {path.suffix: complaints(path) for path in tmp_path.iterdir()} == {".xlam": [], ".xlsx": []}


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_a_workbook_is_valid_after_an_update_and_after_a_restatement(edition, tmp_path):
    book, tables = tmp_path / "index.xlsx", daily.two_etfs()
    with books.little_room():
        book.write_bytes(daily.built(edition).package.content())
        days = write_folder(tmp_path / "days", daily.arriving(tables, daily.LAST_BUILT, "2025-07-18"))
        assert run("update", book, days).exit_code == 0
        assert complaints(book) == []
        corrected = daily.changed(tables, "prices", "2025-07-10", "XLE", lambda price: price * 1.01)
        correction = write_folder(tmp_path / "correction", {"prices": corrected["prices"]})
        assert run("update", book, correction, "--restate").exit_code == 0
        assert complaints(book) == []


def test_a_workbook_of_the_first_release_is_valid_after_an_update(tmp_path):
    book = tmp_path / "index.xlsx"
    book.write_bytes((ROOT / "tests" / "released" / "format_1" / "trend-replicator.xlsx").read_bytes())
    with books.little_room():
        assert run("update", book).exit_code == 0
    assert complaints(book) == []


def test_the_validator_finds_a_fault(tmp_path):
    package = Package.open(ROOT / "tests" / "released" / "format_1" / "trend-replicator.xlsx")
    part = next(iter(package.sheet_parts.values()))
    package.parts[part] = package.parts[part].replace(b"</sheetData>", b"</sheetData><sheetData/>")
    (tmp_path / "spoilt.xlsx").write_bytes(package.content())
    assert "sheetData" in complaints(tmp_path / "spoilt.xlsx")[0]
