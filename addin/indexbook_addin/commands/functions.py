"""indexbook functions."""

import click

from indexbook.errors import InputError, suggest
from indexbook_addin.console import print_table


@click.command("functions")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the IX_ functions, the everyday ones first, or describe one."""
    import pandas as pd

    from indexbook.functions.catalogue import catalogue, group_of
    from indexbook.functions.reference import description

    if name is None:
        rows = [(function.name, group_of(function), function.help) for function in catalogue().values()]
        print_table(pd.DataFrame(rows, columns=["name", "category", "description"]), whole=True)
        return
    full_name = "IX_" + name.upper().removeprefix("IX_")
    if full_name not in catalogue():
        raise InputError(name, "there is no such function", suggest(full_name, catalogue()))
    click.echo(description(catalogue()[full_name]))
