"""A custom index's workbook: the layout of the base that its parameters choose."""

from dataclasses import replace

from indexbook.blocks.bases.divisor import DivisorIndex
from indexbook.blocks.bases.shares import ShareBasket
from indexbook.blocks.bases.supplied import SuppliedBase
from indexbook.indices.custom.declarations import CustomParameters
from indexbook.indices.custom.levels import BASKET_PARAMETERS, BASKET_TABLES, SUPPLIED
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook_workbooks.layouts.blocks.bases.supplied import supplied_layout
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.layouts.blocks.stack import stacked_layout
from indexbook_workbooks.layouts.custom.baskets import basket_layout
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Check

_STARTS_ON_A_DAY = Check(
    "The start date is a calculation day",
    '1*AND({$start_date}<>"",{$start_date}<>{supplied.date[first]})',
    "Choose a calculation day from the first level of basket on, or leave start_date empty.",
    problem="The start date is not a calculation day",
)


def layout(job: Job, inputs: Inputs[CustomParameters], outcome: Outcome) -> Layout:
    """The base, with any overlays on it."""
    if inputs.parameters.base == SUPPLIED:
        base = _supplied(inputs, outcome)
    else:
        is_divisor = inputs.parameters.base == "divisor"
        base = basket_layout(inputs, outcome.base(DivisorIndex) if is_divisor else outcome.base(ShareBasket))
    return stacked_layout(job, outcome, replace(base, built_for=["base", *base.built_for]))


def _supplied(inputs: Inputs[CustomParameters], outcome: Outcome) -> BaseLayout:
    base = supplied_layout(inputs, outcome.base(SuppliedBase))
    return replace(
        base, checks=[_STARTS_ON_A_DAY, *base.checks], built_for=BASKET_PARAMETERS, unused_tables=[*BASKET_TABLES, "fx"]
    )
