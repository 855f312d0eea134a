"""The data sets that come with the product. Their ids and series names appear in shared links, so they stay."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd
from statsmodels import datasets

from dashboard.data.frequency import ANNUAL, MONTHLY, QUARTERLY, WEEKLY
from dashboard.data.series import Dataset, Series
from dashboard.data.timeline import Timeline

_MACRO = {
    "realgdp": "Real GDP",
    "realcons": "Real consumption",
    "realinv": "Real investment",
    "realgovt": "Real federal spending",
    "realdpi": "Real disposable income",
    "cpi": "Consumer prices",
    "m1": "Money stock M1",
    "tbilrate": "Treasury bill rate",
    "unemp": "Unemployment rate",
    "pop": "Population",
    "infl": "Inflation rate",
    "realint": "Real interest rate",
}
_STATES = {
    "NSW": "New South Wales",
    "QLD": "Queensland",
    "SAU": "South Australia",
    "VIC": "Victoria",
    "WAU": "Western Australia",
    "OTH": "Other states",
}
_ZONES = {
    "Metro": "Metropolitan",
    "NthCo": "North coast",
    "SthCo": "South coast",
    "SthIn": "South inland",
    "NthIn": "North inland",
    "Cntrl": "Central",
    "Coast": "Coast",
    "Inner": "Inland",
    "WstCo": "West coast",
    "EstCo": "East coast",
    "NoMet": "Non-metropolitan",
}


@dataclass(frozen=True)
class Sample:
    name: str
    credit: str
    load: Callable[[], list[Series]]


def _series(name: str, values: pd.Series, timeline: Timeline, **keys: str) -> Series:
    return Series(name, np.array(values, dtype=float), timeline, keys).window(0, len(values))


def _from_statsmodels(name: str) -> pd.DataFrame:
    return getattr(datasets, name).load_pandas().data


def _from_file(name: str) -> pd.DataFrame:
    with files("dashboard.data").joinpath(f"sample_files/{name}.csv").open() as file:
        return pd.read_csv(file)


def _airline() -> list[Series]:
    passengers = _from_file("airline")["passengers"]
    return [_series("Airline passengers (thousands)", passengers, Timeline(MONTHLY, datetime(1949, 1, 1)))]


def _macro() -> list[Series]:
    table = _from_statsmodels("macrodata")
    return [_series(name, table[code], Timeline(QUARTERLY, datetime(1959, 1, 1))) for code, name in _MACRO.items()]


def _fertility() -> list[Series]:
    table = _from_statsmodels("fertility").set_index("Country Name").loc[:, "1960":].dropna(thresh=20).sort_index()
    timeline = Timeline(ANNUAL, datetime(1960, 1, 1))
    return [_series(str(country), rates, timeline, Country=str(country)) for country, rates in table.iterrows()]


def _visitor_nights() -> list[Series]:
    table, timeline = _from_file("visitor_nights").set_index("quarter"), Timeline(QUARTERLY, datetime(1998, 1, 1))
    places = {code: (_STATES[code[:3]], _ZONES[code[3:]]) for code in table}
    return [
        _series(f"{state} · {zone}", table[code], timeline, State=state, Zone=zone)
        for code, (state, zone) in places.items()
    ]


def _nile() -> list[Series]:
    volume = _from_statsmodels("nile")["volume"]
    return [_series("Nile flow at Aswan (10⁸ m³)", volume, Timeline(ANNUAL, datetime(1871, 1, 1)))]


def _co2() -> list[Series]:
    readings = _from_statsmodels("co2")["co2"]
    return [_series("CO₂ at Mauna Loa (ppm)", readings, Timeline(WEEKLY, readings.index[0].to_pydatetime()))]


def _cafe() -> list[Series]:
    sales = _from_file("simulated_cafe")["sales"]
    return [_series("Café sales (simulated)", sales, Timeline(MONTHLY, datetime(2017, 1, 1)))]


SAMPLES = {
    "airline": Sample("Airline passengers", "Box and Jenkins, Time Series Analysis (1976), series G.", _airline),
    "us-macro": Sample(
        "US economy",
        "Federal Reserve Bank of St. Louis and US Bureau of Labor Statistics, compiled by Skipper Seabold for "
        "statsmodels. Public domain.",
        _macro,
    ),
    "fertility": Sample(
        "Fertility by country",
        "World Bank, World Development Indicators (births per woman), through statsmodels.",
        _fertility,
    ),
    "visitor-nights": Sample(
        "Australian visitor nights",
        "Tourism Research Australia (millions of nights), through Hyndman and Athanasopoulos' R package fpp2.",
        _visitor_nights,
    ),
    "cafe": Sample(
        "An eventful café (simulated)",
        "Simulated for Lagwise, with a launch, a closure, a digit too many and an unfinished last month.",
        _cafe,
    ),
    "nile": Sample("Nile flow", "Cobb, Biometrika 65 (1978), through statsmodels. Public domain.", _nile),
    "co2": Sample(
        "Weekly CO₂",
        "Keeling and Whorf, Scripps Institution of Oceanography (2004), through statsmodels. Public domain.",
        _co2,
    ),
}
FIRST_SAMPLE, EVENTFUL_SAMPLE = "airline", "cafe"


@cache
def sample(key: str) -> Dataset:
    return Dataset(SAMPLES[key].name, tuple(SAMPLES[key].load()), credit=SAMPLES[key].credit)
