"""Read a newer file as the first was read, though it may be too short to show the same by itself."""

from collections.abc import Iterator

from dashboard.data.reading import NO_COLUMN, ReadOptions
from dashboard.data.series import Dataset


def options_like(first: Dataset, given: ReadOptions) -> Iterator[ReadOptions]:
    """The likeliest first: all that was found of the first file, then less of it, then only what the user gave."""
    if reading := first.reading:
        marks = {"decimal": given.decimal or reading.decimal, "date_order": given.date_order or reading.date_order}
        columns = {
            f"{role}_column": tuple(one.ref for one in reading.columns if one.role == role)
            for role in ("date", "value", "key")
        }
        columns["key_column"] = columns["key_column"] or (NO_COLUMN,)
        period = first.series[0].timeline.frequency.name
        listed = {"aggregate": reading.records.aggregate, "roll_up": period} if reading.records else {}
        if reading.direction != "across":
            # Where each series is a column, a newer file may have more of them.
            wide = not reading.records and columns["key_column"] == (NO_COLUMN,) and not given.value_column
            yield given.model_copy(update=marks | columns | listed | ({"value_column": ()} if wide else {}))
        yield given.model_copy(update=marks | listed | {"layout": reading.direction})
    yield from dict.fromkeys((given, ReadOptions()))
