"""Validated parameters. Each carries its meaning, unit and guideline section for the workbook and the docs."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

import pandas as pd
import pydantic

from indexbook.errors import InputError, suggest
from indexbook.inputs.columns import table_style
from indexbook.inputs.long_tables import with_headers
from indexbook.inputs.reading.raw import (
    BadValueError,
    DateOrder,
    DecimalMark,
    RawTable,
    ReadOptions,
    is_blank,
    tidy_name,
)
from indexbook.inputs.schema import Field, Kind, Table
from indexbook.inputs.values import PLAIN, Style, parse_value

REQUIRED: Any = ...
PERCENT, PERCENT_A_YEAR, CURRENCY = "%", "% a year", "currency code"
PARAMETERS = Table("parameters", "", (Field("name", "text"), Field("value", "text", blanks=True)))


def parameter(default: object, meaning: str, unit: str = "", section: str = "", **limits: Any) -> Any:
    """Declare a parameter. `limits` are pydantic's gt, ge, lt and le. A unit that starts with % marks a fraction."""
    return pydantic.Field(default, description=meaning, json_schema_extra={"unit": unit, "section": section}, **limits)


class ParameterError(ValueError):
    """Raised by a model's validator for a combination that the guideline does not define."""

    def __init__(self, name: str, why: str, remedy: str) -> None:
        super().__init__(why)
        self.name, self.why, self.remedy = name, why, remedy


def switched_readings(as_printed: str) -> list[str]:
    """The reading ids that an `as_printed` value lists."""
    return as_printed.upper().replace(",", " ").replace(";", " ").split()


class Settings(pydantic.BaseModel):
    """Named values, each declared with `parameter`: an index's parameters, or an overlay's terms."""

    model_config = pydantic.ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Parameters(Settings):
    """What every job has."""

    methodology: str = parameter(REQUIRED, "Which guideline the index follows")
    name: str = parameter("", "The name shown on the workbook")
    as_printed: str = parameter("", "Readings to set aside in favour of the printed rule, separated by spaces")
    date_order: DateOrder | None = parameter(None, "How to read 01/02/2024 in a file that does not show it")
    decimal_mark: DecimalMark | None = parameter(None, "How to read 1,234 in a file that does not show it")
    encoding: str = parameter("", "The code page of files that are not Unicode, such as cp1250")
    ignored: str = parameter("", "Files, sheets and columns that are meant to be left unread, separated by commas")

    def printed(self, reading: str) -> bool:
        """Whether a reading's switch is set."""
        return reading in switched_readings(self.as_printed)


class LevelParameters(Parameters):
    """What every index with levels has. A methodology redeclares those whose default its guideline gives."""

    start_date: dt.date | None = parameter(REQUIRED, "The first day of the index")
    start_level: float = parameter(100.0, "The level on the start date", "points", gt=0)
    end_date: dt.date | None = parameter(None, "The last day to calculate; empty for the last day with data")
    currency: str = parameter("USD", "The index currency", CURRENCY)
    calendar: str = parameter("XNYS", "The calculation days: exchange codes joined by +, or weekdays")
    rate_unit: Literal["percent", "decimal"] = parameter("percent", "How the rates table is quoted")
    level_decimals: int = parameter(2, "Decimal places of the published level", "places", ge=0, le=10)
    data_reviewed_to: dt.date | None = parameter(None, "Warnings about the data up to this day have been looked into")
    markets_closed_on: dt.date | None = parameter(
        None, "The latest day on which every market was closed, so that it gets its level from earlier prices"
    )


@dataclass(frozen=True)
class ParameterInfo:
    """A parameter as the workbook and the manual show it."""

    field: Field
    unit: str
    section: str
    default: object


def describe(model: type[Settings]) -> list[ParameterInfo]:
    """Each of a model's parameters, in order."""
    described = []
    for name, info in model.model_fields.items():
        extra: Any = info.json_schema_extra
        annotation = info.annotation
        optional = NoneType in get_args(annotation)
        if get_origin(annotation) in (Union, UnionType):
            annotation = next(member for member in get_args(annotation) if member is not NoneType)
        choices = get_args(annotation) if get_origin(annotation) is Literal else ()
        kinds: dict[object, Kind] = {dt.date: "date", int: "whole", bool: "flag", float: "number"}
        kind = kinds.get(annotation, "currency" if extra["unit"] == CURRENCY else "text")
        limits = {key: getattr(rule, key) for rule in info.metadata for key in ("gt", "ge", "le") if hasattr(rule, key)}
        field = Field(
            name,
            "fraction" if extra["unit"].startswith("%") else kind,
            info.description or "",
            optional=optional or info.default == "",
            choices=choices,
            above=limits.get("gt"),
            at_least=limits.get("ge"),
            at_most=limits.get("le"),
        )
        described.append(ParameterInfo(field, extra["unit"], extra["section"], info.default))
    return described


@dataclass(frozen=True)
class GivenParameters:
    """The parameters table as the user wrote it, without its blank values."""

    origin: str
    values: Mapping[str, object]
    rows: Mapping[str, int]
    raw: RawTable | None = None

    def place(self, name: str) -> str:
        """Where a value was written, for a message."""
        row = f", row {self.rows[name]}" if name in self.rows else ""
        return f"{self.origin}{row}, parameter {name}"


def given_parameters(raw: RawTable) -> GivenParameters:
    """Read the parameters table, without yet knowing which names it may have."""
    frame = raw.frame.set_axis([tidy_name(header) for header in raw.frame.columns], axis=1)
    for column in ("name", "value"):
        if list(frame.columns).count(column) != 1:
            raise InputError(raw.origin, f"there must be one column {column}", "Give it the header name,value")
    frame = with_headers(raw, list(frame.columns))
    values: dict[str, object] = {}
    rows: dict[str, int] = {}
    for row, text, value in zip(frame.index, frame["name"], frame["value"], strict=True):
        name = tidy_name(text)
        if is_blank(value):
            rows.setdefault(name, row)
        elif not name:
            raise InputError(f"{raw.origin}, row {row}", "the value has no name", "Add it, or delete the row")
        elif name in values and values[name] != value:
            place = f"{raw.origin}, rows {rows[name]} and {row}"
            raise InputError(place, f"{name} is set twice, differently", "Delete the row that is wrong")
        else:
            values[name], rows[name] = value, row
    return GivenParameters(raw.origin, values, rows, raw)


def read_options(given: GivenParameters, defaults: ReadOptions) -> ReadOptions:
    """The parameters that say how to read the other tables."""
    names = given.values.keys() & {"date_order", "decimal_mark", "encoding", "rate_unit"}
    fields = {info.field.name: info.field for info in describe(LevelParameters)} if names else {}
    return replace(defaults, **{name: _parsed(given, fields[name], PLAIN) for name in names})


def _parsed(given: GivenParameters, field: Field, style: Style) -> Any:
    try:
        return parse_value(given.values[field.name], field, style)
    except BadValueError as error:
        raise InputError(given.place(field.name), error.why, error.remedy) from None


def _style(given: GivenParameters, fields: Mapping[str, Field]) -> Style:
    """Each parameter counts as a column that is filled in its own row only."""
    if given.raw is None:
        return PLAIN
    rows = given.raw.frame.index
    columns = {
        f"value ({name})": (pd.Series([cell if row == given.rows[name] else "" for row in rows]), fields[name])
        for name, cell in given.values.items()
        if name in fields and isinstance(cell, str)
    }
    return table_style(given.raw, PARAMETERS.name, columns)


def parsed_values(given: GivenParameters, fields: Mapping[str, Field]) -> dict[str, object]:
    """The given values that have a field, each as its field's kind."""
    style = _style(given, fields)
    return {name: _parsed(given, fields[name], style) for name in given.values if name in fields}


Model = TypeVar("Model", bound=Settings)


def validated(given: GivenParameters, model: type[Model], elsewhere: Collection[str] = ()) -> Model:
    """Build the model. Names in `elsewhere` belong to the methodology's other job and are passed over."""
    fields = {info.field.name: info.field for info in describe(model)}
    for name in (name for name in given.values if name not in fields and name not in elsewhere):
        raise InputError(given.place(name), "there is no such parameter", suggest(name, [*fields, *elsewhere]))
    parsed = parsed_values(given, fields)
    try:
        return model(**parsed)
    except pydantic.ValidationError as error:
        raise _explained(error.errors()[0], given, fields) from None


def _explained(problem: Mapping[str, Any], given: GivenParameters, fields: Mapping[str, Field]) -> InputError:
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, ParameterError):
        return InputError(given.place(cause.name), cause.why, cause.remedy)
    name = str(problem["loc"][0])
    if problem["type"] == "missing":
        meaning = fields[name].meaning
        return InputError(
            given.place(name), "it has no default and no value", f"Add it: {meaning[0].lower()}{meaning[1:]}"
        )
    remedy = "Correct it; a percentage needs its % sign" if fields[name].kind == "fraction" else "Correct it"
    return InputError(given.place(name), problem["msg"].replace("Input", str(given.values.get(name)), 1), remedy)
