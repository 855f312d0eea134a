"""Settings from the environment. Each field is read from LAGWISE_ and its name in capitals."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    IPvAnyNetwork,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from dashboard.errors import InputError

PREFIX = "LAGWISE_"
_LISTED = BeforeValidator(lambda given: given.lower().replace(",", " ").split() if isinstance(given, str) else given)


def _usual_data_dir() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA", Path.home())) / "Lagwise"
    try:
        return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "lagwise"
    except RuntimeError:
        raise InputError(f"This account has no home folder. Name a folder for the data in {PREFIX}DATA_DIR.") from None


def usable_cores(limits: Path = Path("/sys/fs/cgroup")) -> int:
    """A container sees all of its host's cores, but may have the time of only a few."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such file, or "max"
            quota, period = map(int, " ".join((limits / name).read_text() for name in names).split())
            return min(cores, -(-quota // period)) if quota > 0 else cores
    return cores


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
    read_megabytes: int = Field(4096, ge=256, description="the memory that reading one upload may take")
    read_seconds: int = Field(110, ge=1, description="the time that reading one upload may take")

    keep_days: int = Field(30, ge=1, le=36500, description="days after which an unused, unsaved upload or run expires")
    path_prefix: str = Field("", description="the path under which a proxy serves the site, such as /lagwise")
    allowed_hosts: Annotated[tuple[str, ...], _LISTED] = Field((), description="the site's host names")
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], _LISTED] = Field(
        (), description="the addresses or networks of proxies whose headers are believed"
    )
    user_header: str | None = Field(None, description="the header in which a sign-in proxy names the user")
    password: str | None = Field(None, min_length=8, repr=False, description="the team's password")
    api_token: str | None = Field(None, min_length=16, repr=False, description="the bearer token of the HTTP API")
    open_access: bool = Field(False, description="let anyone who can reach the server use it, without signing in")

    @field_validator("path_prefix")
    @classmethod
    def _tidy_prefix(cls, prefix: str) -> str:
        if not re.fullmatch(r"/?([\w~-][\w.~-]*(/|$))*", prefix, re.ASCII):
            raise ValueError("write a plain path, such as /lagwise")
        return f"/{prefix.strip('/')}".rstrip("/")

    @field_validator("user_header")
    @classmethod
    def _needs_a_proxy(cls, header: str | None, known: ValidationInfo) -> str | None:
        if header and not known.data.get("trusted_proxies"):
            raise ValueError(f"anyone could send that header, so name the proxy in {PREFIX}TRUSTED_PROXIES")
        return header

    @field_validator("password")
    @classmethod
    def _one_way_in(cls, password: str | None, known: ValidationInfo) -> str | None:
        if password and known.data.get("user_header"):
            raise ValueError(f"use either a password or {PREFIX}USER_HEADER, not both")
        return password

    @property
    def signs_in(self) -> bool:
        return bool(self.password or self.user_header)

    @property
    def for_a_team(self) -> bool:
        """Otherwise the pages answer this computer alone."""
        return self.signs_in or self.open_access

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
            reason = fault["msg"].removeprefix("Value error, ")
            raise InputError(f"The setting {PREFIX}{name.upper()} is wrong: {reason[0].lower()}{reason[1:]}.") from None
