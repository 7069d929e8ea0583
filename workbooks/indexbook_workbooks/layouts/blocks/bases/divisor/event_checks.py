"""What can be wrong or doubtful about a name that leaves or joins an index with a divisor."""

from indexbook.blocks.bases.equity.leaving_prices import OLD_QUOTE_DAYS
from indexbook_workbooks.layouts.blocks.bases.equity.checks import is_unreviewed, rows_check
from indexbook_workbooks.layouts.blocks.bases.equity.events import from_ledger
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FLAG, rate_of
from indexbook_workbooks.model.sheets import Check, Column

# What the column `basis` says that a name leaves at.
BY_PRICE, BY_TERMS, BY_QUOTE = "its price", "the deal's terms", "its last quote"


def doubt_columns() -> list[Column]:
    """For Events: the flags that the checks count."""
    return [
        Column(
            "is_held",
            "Held on its last day",
            FLAG,
            plain="{is_due}*(INDEX({held.shares[:,*]},{last_row},{number})+{shares}>0)",
        ),
        Column(
            "is_old",
            "Leaves at an old quote",
            FLAG,
            plain=f'{{is_held}}*AND({{basis}}="{BY_QUOTE}",{{last_day}}-{{quoted_on}}>{OLD_QUOTE_DAYS})',
        ),
        Column(
            "lacks_acquirer",
            "The acquirer has no close",
            FLAG,
            plain=f'{{is_held}}*AND({{basis}}="{BY_TERMS}",N({from_ledger("ratio")})>0,{{other_close}}*{{cross}}=0)',
        ),
        Column("has_joined", "The new company is held", FLAG, plain=f"{{joins}}*({from_ledger('before')}>0)"),
        Column(
            "unvalued",
            "It has no price",
            FLAG,
            plain="IF({has_joined}=0,0,1*(INDEX({converted.price[:,*]},{row},{other})=0))",
        ),
        Column(
            "unconverted",
            "It has no FX rate",
            FLAG,
            plain=f"IF({{has_joined}}=0,0,1*({rate_of('{row}', '{other}')}=0))",
        ),
    ]


def event_checks() -> list[Check]:
    """What `calc` refuses or warns of about names that leave or join."""
    is_new = is_unreviewed("event.ex_date")
    return [
        rows_check(
            "Every deal's terms can be valued",
            "A name leaves at a deal's terms, and the acquirer has no close",
            ["{event.lacks_acquirer[:]}=1"],
            "event.id",
            "Name the acquirer in other_id and add it to securities and prices, or give the leaving price in price.",
        ),
        rows_check(
            "Every spun-off company has an FX rate",
            "A spun-off company has no FX rate",
            ["{event.unconverted[:]}=1"],
            "event.other_id",
            "Add the rate of its currency to fx.",
        ),
        rows_check(
            "Every spun-off company has a value from its first day",
            "A spun-off company counts as zero until it trades",
            ["{event.unvalued[:]}=1", is_new],
            "event.other_id",
            "Give its value in the action's price or, if zero is meant, set data_reviewed_to.",
            stops=False,
        ),
        rows_check(
            f"No name leaves at a quote that is over {OLD_QUOTE_DAYS} days old",
            "A name leaves at an old quote",
            ["{event.is_old[:]}=1", is_new],
            "event.id",
            "Give the leaving price in the action's price, or the deal's cash in its amount.",
            stops=False,
        ),
        rows_check(
            "Every action is of a type that this index has a rule for",
            "A ungc_breach changes nothing in this index",
            ['{action.applied[:]}="ungc_breach"'],
            "action.id",
            "A ungc_breach changes nothing here. If the committee removes the name, enter a delisting.",
            stops=False,
        ),
    ]
