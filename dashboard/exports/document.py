"""An analysis as it is handed over: numbers, sentences, tables and charts, with nothing left to compute.

The report, the workbook, the slides and the Saved page are all made from this, and it is what a saved version
stores. It is therefore a stored format: a new field needs a default, and none may change its meaning.
"""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict

from dashboard.data.timeline import Timeline
from dashboard.exports.table import Table
from dashboard.exports.text_tables import with_columns_from_text


class Section(BaseModel):
    """`key` says what it is about: such as history, holdout, forecast, comparison, drivers, scenarios or target.

    `figures` are the three to quote beside it, where the document's own would not do.
    """

    model_config = ConfigDict(frozen=True)

    key: str
    title: str
    paragraphs: tuple[str, ...] = ()
    figure: dict[str, Any] | None = None
    tables: dict[str, Annotated[Table, AfterValidator(with_columns_from_text)]] = {}
    figures: dict[str, str] = {}


class Document(BaseModel):
    """`record` is the command line's JSON. `values` are the actuals on `calendar`, and `figures` the three to quote."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format: Literal[1] = 1
    release: str
    title: str
    span: str
    headline: str
    figures: dict[str, str]
    sections: tuple[Section, ...]
    caveats: tuple[str, ...]
    command: str
    settings: tuple[tuple[str, str], ...]
    record: dict[str, Any]
    calendar: dict[str, Any]
    values: tuple[float | None, ...]

    @property
    def timeline(self) -> Timeline:
        return Timeline.from_json(self.calendar)

    def section(self, key: str) -> Section | None:
        return next((section for section in self.sections if section.key == key), None)


class Heading(BaseModel):
    """What a saved version adds to a document's first lines."""

    model_config = ConfigDict(frozen=True)

    name: str = ""
    issued: str = ""
    note: str = ""
