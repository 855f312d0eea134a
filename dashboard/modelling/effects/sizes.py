"""From a coefficient on the model's scale to a size that a reader knows, and a sentence around it."""

from typing import NamedTuple

import numpy as np

from dashboard.modelling.history import interpolated
from dashboard.modelling.methods.arima.components import regression_part
from dashboard.modelling.methods.arima.model import ArimaFit
from dashboard.modelling.regressors.calendar import LEAP_YEAR, WEEKDAY, leap_factor
from dashboard.modelling.regressors.columns import fourier_cycle
from dashboard.modelling.regressors.events import PlacedEvent, decay
from dashboard.modelling.regressors.public_holidays import ALL_HOLIDAYS
from dashboard.modelling.words import counted, number, percent

_MONTHS_IN_EIGHT_YEARS = 96


class Size(NamedTuple):
    """In per cent for a model on logs, and otherwise in the series' units."""

    value: float
    in_percent: bool

    @property
    def amount(self) -> str:
        size = abs(self.value)
        return percent(size, 2 if size < 1 else 1) if self.in_percent else number(size, digits=3)

    @property
    def text(self) -> str:
        """+10.5%, or −1,250."""
        return ("−" if self.value < 0 else "+") + self.amount

    @property
    def change(self) -> str:
        return f"{'lowers' if self.value < 0 else 'raises'} the series by {self.amount}"


def size_of(fit: ArimaFit, change: float, position: int | None = None) -> Size:
    """After any other power the size depends on the level: that reached at `position`, or else the median."""
    transform = fit.transform
    if transform.name == "none":
        return Size(change, False)
    if transform.power == 0:
        return Size(100 * float(np.expm1(change)), True)
    values = interpolated(transform.apply(fit.history))
    start = np.median(values) if position is None else values[np.clip(position, 0, len(values) - 1)] - change
    before, after = transform.inverse(np.array([start, start + change]))
    return Size(float(after - before), False)


def of_event(fit: ArimaFit, event: PlacedEvent, estimate: float) -> tuple[Size, str]:
    """A ramp's coefficient is its change in one period, and its size the whole change."""
    size = size_of(fit, estimate * max(event.last - event.first, 1), event.last)
    half_life = counted(max(round(np.log(0.5) / np.log(decay(fit.history))), 1), "period")
    timing = {
        "AO": f"in {event.when} only",
        "LS": f"from {event.when} on",
        "TC": f"in {event.when}, and half of that is gone within about {half_life}",
        "RP": f"in even steps from {event.when}",
    }[event.type]
    return size, f"{event.given_name or 'A ' + event.title.lower()} {size.change} {timing}."


def of_calendar(fit: ArimaFit, setting: str, estimates: dict[str, float]) -> tuple[Size, str]:
    """Of several coefficients, the size is that of the strongest."""
    if setting == "leap_year":
        # The factors of a period with 29 February and of the same period in another year.
        factors = leap_factor(fit.history, fit.spec, _MONTHS_IN_EIGHT_YEARS)
        size = size_of(fit, estimates[LEAP_YEAR] if estimates else float(np.ptp(factors)))
        return size, f"A leap day {size.change} in its period{'' if estimates else ', in proportion to its length'}."
    if setting == "trading_days" and WEEKDAY not in estimates:
        estimates = estimates | {"Sunday": -sum(estimates.values())}
    name = max(estimates, key=lambda name: abs(estimates[name]))
    size = size_of(fit, estimates[name])
    if setting == "easter":
        days = "day" if fit.spec.easter == 1 else f"{fit.spec.easter} days"
        return size, f"Easter {size.change} in a period that holds the {days} before it."
    if name == WEEKDAY:
        weekend = size_of(fit, -2.5 * estimates[name])
        return size, f"An extra weekday {size.change}; an extra Saturday or Sunday {weekend.change}."
    if setting == "trading_days":
        return size, f"Of the days of the week {name} matters most: an extra one {size.change}."
    if name == ALL_HOLIDAYS:
        return size, f"A public holiday {size.change}."
    return size, f"Of {counted(len(estimates), 'public holiday')}, {name} matters most: it {size.change}."


def of_fourier(fit: ArimaFit) -> tuple[Size, str]:
    size = size_of(fit, float(np.ptp(regression_part(fit, {"fourier"}))))
    return size, f"Over a cycle of {fourier_cycle(fit.history):g} periods, the peak is {size.amount} above the trough."
