"""A record is a result as JSON holds it. Its keys are public: add to them, but never rename or remove one."""

from collections.abc import Sequence
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import BaseModel
from pydantic.json_schema import SkipJsonSchema

from dashboard.modelling.arrays import Floats

Record = dict[str, Any]

_Value = TypeVar("_Value")
Unpromised = Annotated[_Value, SkipJsonSchema()]
"""A key that the API's description leaves out. A saved version may lack it."""


class Shape(BaseModel):
    """The keys of a record, in order. Records are made through these, and the API's description is made from them.

    A record is a plain dictionary, and its values are not validated: that would slow a portfolio down.
    """

    @classmethod
    def record(cls, source: object = None, /, **given: Any) -> Record:
        """A key that is not given is left out if it has a default, and is otherwise that attribute of `source`."""
        record = {}
        for name, field in cls.model_fields.items():
            if name in given:
                record[field.alias or name] = given.pop(name)
            elif field.is_required():
                record[field.alias or name] = getattr(source, name)
        if given:
            raise TypeError(f"{cls.__name__} has no key {', '.join(given)}")
        return record

    @classmethod
    def records(cls, *columns: Sequence[Any] | Floats) -> list[Record]:
        """From a column for each of the first keys."""
        return rows_of(**dict(zip(cls.model_fields, columns, strict=False)))


def rows_of(**columns: Sequence[Any] | Floats) -> list[Record]:
    lists = [column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def picked(source: object, *names: str) -> Record:
    return {name: getattr(source, name) for name in names}
