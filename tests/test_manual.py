import re
from pathlib import Path

import pytest

from indexbook.discovery import module_names
from indexbook_workbooks.manual import generated_pages
from indexbook_workbooks.xlsx.package import Package

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]


def test_the_generated_pages_are_current():
    stale = [path.name for path, text in generated_pages(ROOT / "docs").items() if path.read_text("utf-8") != text]
    assert stale == [], "run: python -m indexbook_workbooks.manual docs"


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def _anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_to_a_section_finds_its_heading():
    anchors = {page.resolve(): _anchors(page) for page in PAGES}
    missing = [
        (page.name, target, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", page.read_text("utf-8"))
        if anchor not in anchors[(page.parent / (target or page.name)).resolve()]
    ]
    assert missing == []


def test_the_readme_lists_every_command_and_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [name for name in module_names("indexbook_addin.commands") if f"`{name}" not in readme] == []
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []


def test_the_auditors_walk_shows_the_templates_own_cells():
    book = Package.open(ROOT / "workbooks" / "templates" / "factor-selector-plain.xlsx")
    page = (ROOT / "docs" / "auditing.md").read_text("utf-8")
    steps = re.findall(r"^\| (\w+![A-Z]+\d+) \| ([\d,.]+) \| (?:`(.*?)`|an input) \|", page, re.MULTILINE)
    assert len(steps) == 12
    for address, value, formula in steps:
        cell = book.area(address)
        found = [own.text for own in book.sheet(cell.sheet).formulas() if own.area == cell]
        assert book.values(cell) == [[pytest.approx(float(value.replace(",", "")), abs=5e-7)]], address
        assert [text.partition(',"",')[2][:-1] for text in found] == ([formula] if formula else []), address
