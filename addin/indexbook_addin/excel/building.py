"""Assemble Indexbook.xlam. It holds nothing about this computer, so one file serves every user."""

import io
import re
import tempfile
import zipfile
from importlib import metadata, resources
from pathlib import Path
from xml.sax.saxutils import quoteattr

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from indexbook import InputError, __version__
from indexbook.functions.catalogue import catalogue
from indexbook_addin.excel.wrappers import functions_module, help_module, names_module
from indexbook_workbooks.templates import all_templates

ADDIN_FILE = "Indexbook.xlam"
RIBBON_PART = "customUI/customUI14.xml"
_SOURCES = resources.files("indexbook_addin.excel")
_RIBBON_RELATIONSHIP = (
    f'<Relationship Id="ribbon" Target="{RIBBON_PART}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)
_PROPERTIES = (
    '<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Indexbook</dc:title><dc:creator>Indexbook</dc:creator>'
    f"<dc:description>Indexbook {__version__}</dc:description></cp:coreProperties>"
)


def addin_content() -> bytes:
    """The add-in's file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ADDIN_FILE
        with ExcelFile.create_new(path) as addin:
            project = addin.vba_project()
            project.delete_module("Module1")
            for name, source in modules().items():
                write = addin.set_module if name == "ThisWorkbook" else project.add_module
                write(name, source.replace("\n", "\r\n"))
            addin.save()
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    end = b"</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(end, _RIBBON_RELATIONSHIP.encode() + end)
    parts[RIBBON_PART] = ribbon().encode()
    parts["docProps/core.xml"] = _PROPERTIES.encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def is_current(path: Path) -> bool:
    """Whether the file has the VBA and ribbon that would be built now. A signed copy has, though its bytes differ."""
    try:
        with zipfile.ZipFile(path) as archive, ExcelFile(path) as addin:
            return archive.read(RIBBON_PART).decode() == ribbon() and all(
                _code(addin.get_module(name)) == _code(source) for name, source in modules().items()
            )
    except (OSError, KeyError, ValueError, zipfile.BadZipFile, PyOpenVBAError):
        return False


def is_signed(path: Path) -> bool:
    """Whether the file's VBA carries a signature. Only Excel can tell whether it trusts the signer."""
    try:
        with zipfile.ZipFile(path) as archive:
            return any("vbaProjectSignature" in name for name in archive.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def modules() -> dict[str, str]:
    """The VBA, by module."""
    files = sorted((_SOURCES / "vba").iterdir(), key=lambda file: file.name)
    functions = list(catalogue().values())
    return {
        **{file.name[:-4]: file.read_text("ascii") for file in files if file.name.endswith((".bas", ".cls"))},
        "IndexbookFunctions": functions_module(functions),
        "IndexbookHelp": help_module(functions),
        "IndexbookNames": names_module(functions),
        "XlwingsDll": _xlwings_module(),
    }


def ribbon() -> str:
    """The Indexbook tab's XML, with a button for each template."""
    buttons = []
    for position, template in enumerate(all_templates()):
        label = template.name.removesuffix("-plain").replace("-", " ").capitalize()
        if template.edition == "plain":
            label += " (plain edition)"
        tag = quoteattr(f"new:{template.name}")
        buttons.append(f'<button id="new_{position}" tag={tag} label={quoteattr(label)} onAction="IndexbookButton"/>')
    return (_SOURCES / "ribbon.xml").read_text("utf-8").replace("<!-- templates -->", "\n".join(buttons))


def _xlwings_module() -> str:
    """The installed xlwings' licence notice, its version, and its declarations of the DLL that starts Python."""
    xlwings = metadata.distribution("xlwings")
    source = Path(str(xlwings.locate_file("xlwings/xlwings_custom_addin.bas"))).read_text("cp1252")
    notice = re.search(r"^'xlwings is distributed under.*\n('.*\n)+", source, re.MULTILINE)
    version = re.search(r"^Public Const XLWINGS_VERSION .*", source, re.MULTILINE)
    wide, narrow = (
        re.search(rf'Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings{bits}-.*', source) for bits in (64, 32)
    )
    if not (notice and version and wide and narrow):
        why = "its VBA is not laid out as Indexbook expects"
        raise InputError(
            f"xlwings {xlwings.version}", why, "Install Indexbook again, with the xlwings that it asks for"
        )
    declarations = f"#If Win64 Then\n{wide[0]}\n#Else\n{narrow[0]}\n#End If"
    return f"{notice[0]}Option Explicit\nOption Private Module\n\n{declarations}\n\n{version[0]}\n"


def _code(source: str) -> list[str]:
    """Saving in Excel's editor adds attributes and may change the case of names."""
    return [
        line.strip().casefold() for line in source.splitlines() if line.strip() and not line.startswith("Attribute")
    ]
