"""The actions table, read once and put in order: by security, then by ex date, then by type (ALL-3)."""

from dataclasses import replace

from indexbook.steps.distributions import CASH_TYPES
from indexbook.steps.equity_actions import ACTION_ORDER, Treatment
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FLAG, LABEL, PRICE, ROW, TYPE, number_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, SAME_ARRAY, Column, Sheet

UNKNOWN, INCOMPLETE, REPEATED = "unknown security", "terms missing", "listed twice"
# A sort key is digits side by side: these are the sizes of the parts that hold a date, a type and a row.
DATES, TYPES, ROWS = "10^5", 20, "10^5"
SORT_KEY = units.ROW._replace(width=17)
_GIVEN = ("ex_date", "id", "type", "amount", "ratio", "price", "disadvantage", "other_id", "withholding_tax")


def order_sheets(treatment: Treatment) -> list[Sheet]:
    """The types of action, and the sort keys from which the plain edition finds the Ledger's order."""
    needs = treatment.needed_terms()
    flags = {"needs_amount": CASH_TYPES, "needs_ratio": needs["ratios"], "needs_price": needs["prices"]}
    flags["event"] = (*treatment.events, *(() if "spin_off" in treatment.priced else ("spin_off",)))
    columns = [Column("name", "Type", TYPE, values=ACTION_ORDER)]
    for name, types in flags.items():
        heading = "Has a row on Events" if name == "event" else name.replace("_", " its ").capitalize()
        columns.append(Column(name, heading, FLAG, values=[int(kind in types) for kind in ACTION_ORDER]))
    note = "One security's actions with one ex date apply in this order."
    kinds = Sheet("type", LOOKUPS_TAB, "Types of action", note, len(ACTION_ORDER), columns, relevance="housekeeping")
    keys = {
        "ex_date": ("Ex date", units.DATE, 'IF({actions.ex_date}="","",{actions.ex_date})'),
        "number": ("Security", ROW, number_of('{actions.id}&""')),
        "kind": ("Type", ROW, "IFERROR(MATCH({actions.type},{type.name[:]},0),0)"),
        "key": ("Sort key", SORT_KEY, f"(({{number}}*{DATES}+INT(N({{ex_date}})))*{TYPES}+{{kind}})*{ROWS}+{{#}}"),
    }
    columns = [Column(name, *own[:2], plain=own[2], plain_only=True) for name, own in keys.items()]
    note = "A row for each row of the sheet actions. The key's last five digits are the row."
    order = Sheet(
        "order", LOOKUPS_TAB, "Action order", note, "actions", columns, guard="ex_date", relevance="housekeeping"
    )
    return [kinds, order]


def term_columns() -> list[Column]:
    """The Ledger's first columns: each action as it was typed."""

    def given(name: str) -> str:
        return f"INDEX({{actions.{name}[:]}},{{source}})"

    def figure(name: str, otherwise: str = '""') -> str:
        return f"IF(ISNUMBER({given(name)}),{given(name)},{otherwise})"

    source = f"MOD(SMALL({{order.key[:]}},{{#}}),{ROWS})"
    table = ",".join(f"{{actions.{name}}}" for name in _GIVEN)
    first = Column(
        "ex_date",
        "Ex date",
        units.DATE,
        plain=f'IF({{#}}>COUNT({{order.key[:]}}),"",INDEX({{order.ex_date[:]}},{source}))',
        addin=f"IX_SORTED_ACTIONS({table},{{securities.id}},{{securities.withholding_tax}})",
    )
    own_tax = "IF({number}=0,0,N(INDEX({securities.withholding_tax[:]},{number})))"
    others = {
        "id": ("Id", LABEL, f'{given("id")}&""'),
        "type": ("Type", TYPE, f'{given("type")}&""'),
        "amount": ("Amount", PRICE, figure("amount")),
        "ratio": ("Ratio", units.RATIO, figure("ratio")),
        "price": ("Price in the terms", units.PRICE._replace(width=12), figure("price")),
        "disadvantage": ("Dividend disadvantage", PRICE._replace(width=13), figure("disadvantage")),
        "other_id": ("Other id", LABEL, f'{given("other_id")}&""'),
        "tax": ("Withholding tax", units.WEIGHT._replace(width=12), figure("withholding_tax", own_tax)),
        "source": ("Its place in actions", ROW, source),
        "number": ("Its security's number", ROW, "INDEX({order.number[:]},{source})"),
    }
    *terms, number = (Column(name, *own[:2], plain=own[2], addin=SAME_ARRAY) for name, own in others.items())
    return [first, *terms, replace(number, range_name="action_on")]


def fault_columns(treatment: Treatment) -> list[Column]:
    """What keeps an action from being applied, and fails a check."""
    lacks = "+".join(
        f'INDEX({{type.needs_{term}[:]}},{{kind}})*({{{term}}}="")' for term in ("amount", "ratio", "price")
    )
    impossible = 'AND({type}="buyback",N({ratio})>=1)'
    if "spin_off" not in treatment.priced:
        is_orphan = 'AND({type}="spin_off",ISNA(MATCH({other_id},{securities.id[:]},0)))'
        impossible = f"OR({impossible},{is_orphan},{{other_id}}={{id}})"
    is_twin = "AND({number}={number[-1]},{ex_date}={ex_date[-1]},{kind}={kind[-1]},{other_id}={other_id[-1]})"
    fault = (
        f'IF({{number}}=0,"{UNKNOWN}",IF({{lacking}}+{{impossible}}>0,"{INCOMPLETE}",IF({is_twin},"{REPEATED}","")))'
    )
    return [
        Column("kind", "Type's number", ROW, plain="IFERROR(MATCH({type},{type.name[:]},0),0)"),
        Column("lacking", "Terms that it lacks", ROW.labelled("count"), plain=f"IF({{kind}}=0,1,{lacks})"),
        Column("impossible", "Impossible terms", FLAG, plain=f"1*{impossible}"),
        Column("fault", "Fault", TYPE, plain=fault),
    ]
