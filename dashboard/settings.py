"""Settings from the environment. Each field is read from LAGWISE_ and its name in capitals."""

import os
import sys
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from dashboard.errors import InputError

PREFIX = "LAGWISE_"


def _usual_data_dir() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA", Path.home())) / "Lagwise"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "lagwise"


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True)

    data_dir: Path = Field(default_factory=_usual_data_dir, description="the folder of the database")
    host: str = Field("127.0.0.1", description="the address to listen on")
    port: int = Field(8050, ge=0, le=65535, description="the port to listen on")
    workers: int = Field(2, ge=1, le=64, description="the number of web server processes")
    job_processes: int = Field(
        default_factory=usable_cores, ge=1, le=256, description="the number of processes that forecast portfolios"
    )
    concurrent_jobs: int = Field(2, ge=1, le=64, description="how many portfolios run at once; the others queue")
    scheduler: str | None = Field(None, description="the address of a Dask scheduler that takes portfolios' work")

    @classmethod
    def from_environment(cls, **overrides: object) -> "Settings":
        """Overrides that are not None come before the environment."""
        values: dict[str, object] = {name: os.environ.get(PREFIX + name.upper()) or None for name in cls.model_fields}
        values |= {name: value for name, value in overrides.items() if value is not None}
        try:
            return cls.model_validate({name: value for name, value in values.items() if value is not None})
        except ValidationError as error:
            fault = error.errors()[0]
            name = str(fault["loc"][0])
            raise InputError(f"The {name} setting ({PREFIX}{name.upper()}) is wrong. {fault['msg']}.") from None
