"""The VBA modules that are generated from the catalogue: the functions, their names and their help."""

from collections.abc import Sequence

from indexbook.functions.catalogue import group_of
from indexbook.functions.declaration import Argument, Function
from indexbook.functions.reference import argument_help
from indexbook_addin.excel.vba_text import continued, literal, parameter_names

_HEADER = "' Generated from the catalogue by: indexbook addin build\nOption Explicit\n"
_LONGEST_HELP = 255


def functions_module(functions: Sequence[Function]) -> str:
    """What a cell calls: one VBA function for each of the catalogue's."""
    return "\n".join([_HEADER, *map(_wrapper, functions)])


def names_module(functions: Sequence[Function]) -> str:
    """Tells our functions from someone else's whose names also begin with IX_."""
    cases = "".join(f'        Case "{function.name}": IsCatalogued = True\n' for function in functions)
    return (
        f"{_HEADER}Option Private Module\n\n"
        "Public Function IsCatalogued(ByVal capitals As String) As Boolean\n"
        f"    Select Case capitals\n{cases}    End Select\nEnd Function\n"
    )


def help_module(functions: Sequence[Function]) -> str:
    """One procedure for each function, since VBA limits a procedure's size."""
    calls = "".join(f"    Describe_{function.name}\n" for function in functions)
    everything = f"Public Sub DescribeCatalogue()\n{calls}End Sub\n"
    return "\n".join([f"{_HEADER}Option Private Module\n", everything, *map(_description, functions)])


def _wrapper(function: Function) -> str:
    """Every parameter is Optional, so that a missing one gets Python's message and not a bare #VALUE!."""
    names = parameter_names([argument.name for argument in function.arguments], ["CallCatalogue", function.name])
    return (
        f"Public Function {function.name}({continued([f'Optional {name} As Variant' for name in names])}) As Variant\n"
        f'    {function.name} = CallCatalogue("{function.name}", Array({continued(names)}))\n'
        "End Function\n"
    )


def _description(function: Function) -> str:
    texts = [_argument_help(argument) for argument in function.arguments] or [""]
    lines = [
        f"Private Sub Describe_{function.name}()",
        f"    Dim texts(1 To {len(texts)}) As String, summary As String",
        f"    summary = {literal(_cut(function.help))}",
        *(f"    texts({position}) = {literal(_cut(text))}" for position, text in enumerate(texts, 1)),
        f'    DescribeFunction "{function.name}", {literal(f"Indexbook: {group_of(function)}")}, summary, texts',
        "End Sub\n",
    ]
    return "\n".join(lines)


def _argument_help(argument: Argument) -> str:
    return f"Optional. {argument_help(argument)}" if argument.optional else argument_help(argument)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_HELP else text[: _LONGEST_HELP - 3] + "..."
