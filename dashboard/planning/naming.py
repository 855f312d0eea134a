"""What a forecast is called on a page, a report or a slide. The series keeps its name, by which it is found."""

import re
from pathlib import PurePath

from pydantic import BaseModel, Field

from dashboard.data.series import Dataset, Series

_SAYS_NOTHING = re.compile(
    r"(obs_)?val(ue|ues|eur|or|ore)?|wert|[xyv]|data|series|observations?|(column|col|series|v) ?(\d+|[a-z])|"
    r"(untitled|book|sheet|export|download|file|table)[ (\d)]*",
    re.IGNORECASE,
)


class NamingSettings(BaseModel):
    title: str | None = Field(None, max_length=120, description="what to call the series in pages and reports")
    unit: str | None = Field(None, max_length=40, description="what its values are measured in, such as tonnes")


def usual_title(dataset: Dataset, series: Series) -> str:
    """The file's name, where it says more than a heading such as “value” does."""
    file = PurePath(dataset.name)
    words = " ".join(file.stem.replace("_", " ").split())
    unnamed = [one for one in dataset.series if _SAYS_NOTHING.fullmatch(one.name)]
    if [one.name for one in unnamed] != [series.name] or not file.suffix or _SAYS_NOTHING.fullmatch(words):
        return series.name
    return words[:1].upper() + words[1:] or series.name
