"""The functions described for people: one at a time, or as the reference page."""

from typing import Any

from indexbook.functions.catalogue import catalogue
from indexbook.functions.declaration import Argument, Function
from indexbook.functions.examples import example_rows, is_example_date

_INTRODUCTION = """\
# Function reference

Generated from the catalogue by `python -m indexbook_workbooks.manual docs`.
The tests run every example.

- A function takes whole columns, or single cells, and returns as many rows. In Excel 2016, select the result's
  range first and confirm with Ctrl+Shift+Enter.
- Empty rows at the end of a range are spare, and their results look empty too.
- Bad input gives #VALUE! or #NUM!, and an error in an argument is passed on. *Why this error?* on the ribbon, or
  `indexbook recalc`, gives the argument, the row and the cause.
- In the examples, `;` separates rows, `,` separates columns, `_` is an empty cell and a date stands for a cell
  that holds it.
"""


def argument_help(argument: Argument) -> str:
    choices = f" One of: {', '.join(argument.choices)}." if argument.choices else ""
    return f"{argument.help.removesuffix('.')}.{choices}"


def example_text(function: Function) -> str:
    arguments = ", ".join(map(_written, function.example.arguments))
    return f"={function.name}({arguments}) gives {_written(function.example.result)}"


def description(function: Function) -> str:
    width = max(len(argument.name) for argument in function.arguments)
    arguments = [f"  {argument.name:<{width}}  {argument_help(argument)}" for argument in function.arguments]
    parts = [
        function.signature,
        f"{function.help}\nSource: {function.section}",
        "\n".join(arguments),
        example_text(function),
    ]
    return "\n\n".join(parts)


def reference_page() -> str:
    parts = [_INTRODUCTION]
    for category in sorted({function.category for function in catalogue().values()}):
        parts.append(f"## {category}\n")
        for function in (function for function in catalogue().values() if function.category == category):
            rows = "".join(f"| `{argument.name}` | {argument_help(argument)} |\n" for argument in function.arguments)
            parts += [
                f"### {function.name}\n",
                f"`{function.signature}`\n",
                f"{function.help} Source: {function.section}.\n",
                f"| Argument | Meaning |\n| --- | --- |\n{rows}",
                f"```\n{example_text(function)}\n```\n",
            ]
    return "\n".join(parts)


def _written(value: Any) -> str:
    if isinstance(value, list):
        return "{" + "; ".join(", ".join(map(_written, row)) for row in example_rows(value)) + "}"
    if value is None or value == "":
        return "_"
    if isinstance(value, str):
        return value if is_example_date(value) else f'"{value}"'
    return str(value).upper() if isinstance(value, bool) else f"{value:.8g}"
