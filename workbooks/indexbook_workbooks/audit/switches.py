"""What the other side of each reading with a switch would do to an index's levels or weights."""

import pandas as pd

from indexbook.blocks.protocol import Reading
from indexbook.errors import InputError
from indexbook.indices.job import Job
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters

_BASIS_POINTS = 10_000
_NO_DIFFERENCE = 1e-6  # basis points


def side_by_side(job: Job, inputs: Inputs[Parameters], reading: str) -> pd.DataFrame:
    """The level or weight in force, the one with the switch thrown, and the gap in basis points."""
    switches = [own.id for own in job.readings if own.switch]
    if reading not in switches:
        remedy = f"Use one of: {', '.join(switches)}" if switches else "This calculation has none"
        raise InputError("--switch", f"{reading} is not a reading with a switch", remedy)
    return _beside(job, inputs, job.run(inputs).results, reading)


def readings_table(job: Job, inputs: Inputs[Parameters]) -> pd.DataFrame:
    """Each reading, which side of it is in force, and what its switch would do."""
    switches = [own.id for own in job.readings if own.switch]
    readings = list(job.readings)
    try:
        outcome = job.run(inputs)
    except InputError as error:  # the readings can be listed before there is any data
        effects = dict.fromkeys(switches, _not_calculated(error))
    else:
        effects = {reading: _effect(job, inputs, outcome.results, reading) for reading in switches}
        readings = list(dict.fromkeys([*readings, *outcome.readings]))

    def row(reading: Reading) -> tuple[str, ...]:
        if reading.overlay_switch:
            return reading.id, "as the overlay's as_printed says", "", reading.text
        state = "as printed" if inputs.parameters.printed(reading.id) else "as read"
        return reading.id, state, effects.get(reading.id, ""), reading.text

    return pd.DataFrame(map(row, readings), columns=["reading", "in_force", "effect_of_switching", "text"])


def _beside(job: Job, inputs: Inputs[Parameters], results: pd.DataFrame, reading: str) -> pd.DataFrame:
    printed = [
        own.id for own in job.readings if own.switch and inputs.parameters.printed(own.id) != (own.id == reading)
    ]
    switched = job.run(inputs.with_parameters(as_printed=" ".join(printed))).results
    key, value = ("date", "level") if job.purpose == "levels" else ("id", "weight")
    now, other = (each.set_index(key)[value] for each in (results, switched))
    both = pd.concat({value: now, f"other_{value}": other}, axis=1, sort=True)
    both = both if key == "date" else both.fillna(0.0)
    gap = both[f"other_{value}"] - both[value]
    return both.assign(difference_bp=_BASIS_POINTS * (gap / both[value] if key == "date" else gap)).reset_index()


def _not_calculated(error: InputError) -> str:
    return f"The index could not be calculated: {error.why}."


def _effect(job: Job, inputs: Inputs[Parameters], results: pd.DataFrame, reading: str) -> str:
    try:
        both = _beside(job, inputs, results, reading)
    except InputError as error:
        return _not_calculated(error)
    gaps = both["difference_bp"]
    moved = both[gaps.abs() > _NO_DIFFERENCE]
    if moved.empty:
        return "None on these inputs."
    largest = both.loc[gaps.abs().idxmax()]
    if job.purpose == "selection":
        total = gaps.abs().sum() / _BASIS_POINTS
        most = f"most {largest['id']}, by {largest['difference_bp']:+.2f} bp"
        return f"{len(moved):,} weights move, {total:.2%} in all; {most}."
    last = both.iloc[-1]
    return (
        f"Levels differ from {moved['date'].iloc[0]:%Y-%m-%d}; most on {largest['date']:%Y-%m-%d}, by "
        f"{largest['difference_bp']:+.2f} bp. The last would be {last['other_level']:.4f}, not {last['level']:.4f}."
    )
