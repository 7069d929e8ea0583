"""The built add-in, as other tools read it."""

import re
import warnings
import zipfile
from dataclasses import replace
from importlib import metadata
from xml.etree import ElementTree

import pytest
from pyopenvba.interpreter import Interpreter
from pyvbaanalysis import analyze_loose_files, analyze_office_file
from pyvbaanalysis.lexer.keyword_table import RESERVED_IDENTIFIERS

from indexbook.functions.catalogue import catalogue
from indexbook.functions.declaration import single
from indexbook_addin.excel.building import RIBBON_PART, modules
from indexbook_addin.excel.vba_text import literal, parameter_names
from indexbook_addin.excel.wrappers import functions_module, help_module
from indexbook_workbooks.templates import all_templates
from support.cli import run


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert run("addin", "build").exit_code == 0
    assert sorted(path.name for path in folder.iterdir()) == ["Indexbook-self-test.xlsx", "Indexbook.xlam"]
    return folder / "Indexbook.xlam"


@pytest.fixture(scope="module")
def read_back(addin):
    with warnings.catch_warnings(action="ignore"):  # olevba's own, about pyparsing
        from oletools.olevba import VBA_Parser

    parser = VBA_Parser(str(addin))
    found = {name.rpartition(".")[0]: code for *_, name, code in parser.extract_macros()}
    parser.close()
    return {name: re.sub(r"(?m)^Attribute .*\n", "", code.replace("\r\n", "\n")) for name, code in found.items()}


def assert_fits_vbas_limits(source):
    assert source.isascii()
    assert max(map(len, source.splitlines())) < 1023
    assert max(statement.count("\n") for statement in re.split(r"(?<! _)\n", source)) <= 24


def problems(analysis):
    return [f"{module}: {problem.message}" for module, found in analysis.items() for problem in found]


def test_olevba_reads_back_what_was_written(read_back):
    assert {name: code for name, code in read_back.items() if code.strip()} == modules()
    assert re.findall(r"Public Function (\w+)", read_back["IndexbookFunctions"]) == list(catalogue())
    for source in modules().values():
        assert_fits_vbas_limits(source)


def test_static_analysis_finds_nothing(addin):
    assert problems(analyze_office_file(addin)) == []


def test_xlwings_part_is_its_licence_and_the_installed_dlls_declaration(read_back):
    version, theirs = metadata.version("xlwings"), read_back["XlwingsDll"]
    for text in ("Zoomer Analytics", "SUCH DAMAGE", f"xlwings64-{version}.dll", f"xlwings32-{version}.dll"):
        assert text in theirs
    assert not re.search(r"(?i)GetConfig|\.conf\b|prepare_sys_path|RunPython", "".join(read_back.values()))


def test_only_the_functions_show_in_excels_lists(read_back):
    public = [name for name, code in read_back.items() if code.strip() and "Option Private Module" not in code]
    assert sorted(public) == ["IndexbookFunctions", "ThisWorkbook"]


def test_the_ribbon_is_linked_and_each_button_has_its_procedure(addin, read_back):
    with zipfile.ZipFile(addin) as archive:
        parts = {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if name[-4:] != ".bin"}
    assert RIBBON_PART in [link.get("Target") for link in parts["_rels/.rels"]]
    ids = [element.get("id") for element in parts[RIBBON_PART].iter() if element.get("id")]
    assert len(set(ids)) == len(ids)
    buttons = parts[RIBBON_PART].findall(".//{*}button")
    for button in buttons:
        assert f"Public Sub {button.get('onAction')}(ByVal control As IRibbonControl)" in read_back["IndexbookRibbon"]
        assert f'Case "{button.get("tag").partition(":")[0]}"' in read_back["IndexbookRibbon"]
    tags = [button.get("tag") for button in buttons]
    assert tags[: len(all_templates())] == [f"new:{template.name}" for template in all_templates()]
    assert tags[0] == "new:getting-started"


def test_a_function_with_awkward_names_and_help_needs_no_work(tmp_path):
    names = ["date", "type", "end", "currency", "date_", "Date", "array", "2nd", "prix_é", "callcatalogue"]
    long_names = [f"a_rather_long_argument_name_{number}" for number in range(60)]
    functions = [
        replace(catalogue()["IX_ROUND"], name=name, arguments=[single(word, text) for word in words])
        for name, words, text in (("IX_AWKWARD", names, 'é "×" ' * 70), ("IX_LONG", long_names, "A number."))
    ]
    sources = {"Functions": functions_module(functions), "Help": help_module(functions)}
    sources["Rest"] = (
        "Option Explicit\nFunction CallCatalogue(a, b)\nCallCatalogue = b\nEnd Function\n"
        "Sub DescribeFunction(a, b, c, d)\nEnd Sub\n"
    )
    for name, source in sources.items():
        assert_fits_vbas_limits(source)
        (tmp_path / f"{name}.bas").write_text(f'Attribute VB_Name = "{name}Module"\n{source}')
    assert problems(analyze_loose_files(sorted(tmp_path.iterdir()))) == []
    assert len(",".join(parameter_names(long_names))) < 254
    vba = Interpreter()
    vba.add_module(sources["Functions"])
    vba.add_module(sources["Rest"])
    assert vba.run("IX_LONG", [float(number) for number in range(60)]).elements() == list(range(60))


def test_no_reserved_word_becomes_a_parameter():
    assert [word for word in RESERVED_IDENTIFIERS if parameter_names([word]) == [word]] == []
    assert parameter_names(["values", "date"]) == ["values", "date_"]


@pytest.mark.parametrize("text", ["", 'a "b" _', "σ × √252 − 1\nnext", "é" * 255, "x" * 255])
def test_help_text_survives_vba(text):
    vba = Interpreter()
    vba.add_module(f"Function Written()\n    Written = {literal(text)}\nEnd Function\n")
    assert vba.run("Written") == text
