"""Read the opening state of an index that continues a longer history."""


def opening_value(item: str, otherwise: str, name: str | None = None) -> str:
    """A template for an item's value, or for `otherwise` if it is absent. `name` is a template for the id."""
    rows = f'({{opening.item[:]}}="{item}")' + (f"*({{opening.id[:]}}={name})" if name else "")
    return f"IF(SUMPRODUCT(1*{rows})=0,{otherwise},SUMPRODUCT(1*{rows},{{opening.value[:]}}))"
