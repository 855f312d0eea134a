"""The shape of the week, hour by hour where there are hours, and of the year."""

from typing import Any

import numpy as np

from dashboard.charts import theme
from dashboard.charts.over_time import hover_format
from dashboard.charts.theme import Figure, Trace
from dashboard.charts.traces import Coordinates, bars, heat_map, numbers, scatter
from dashboard.data.timeline import MONTHS
from dashboard.modelling.arrays import Floats

_WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def weekday_chart(week: Floats, name: str) -> Figure:
    worked = ~np.isnan(week).all(axis=1)
    means = np.nanmean(week[worked], axis=1)
    days = [day for day, seen in zip(_WEEKDAYS, np.ravel(worked), strict=True) if seen]
    columns = bars(days, means, theme.FUTURE, name="Mean")
    y = theme.axis(theme.axis_name(name), hoverformat=hover_format(means))
    return theme.figure([columns], theme.axis("Day", showgrid=False), y, bargap=0.35)


def hours_chart(week: Floats) -> Figure:
    hours = [f"{column * 24 // week.shape[1]:02}:00" for column in range(week.shape[1])]
    heat = heat_map(
        [numbers(day) for day in week],
        gap=2,
        x=hours,
        y=_WEEKDAYS,
        hoverongaps=False,
        colorscale=[[0, theme.GRID], [1, theme.FUTURE]],
        colorbar={"thickness": 10, "outlinewidth": 0},
        hovertemplate=f"%{{y}} %{{x}}<br>%{{z:{hover_format(week.ravel())}}}<extra></extra>",
    )
    x = theme.bare_axis("Time of day", dtick=max(len(hours) // 8, 1), type="category")
    return theme.figure([heat], x, theme.bare_axis("Day", autorange="reversed", type="category"))


def cycle_line(x: Coordinates, values: Floats, name: str, age: int, **more: Any) -> Trace:
    """One of several cycles that lie on one another. `age` is 0 for the latest; the legend names the last two."""
    colour = (theme.FUTURE, theme.ACTUAL, theme.QUIET)[min(age, 2)]
    style = {"color": colour, "width": 1.3 if age else 2.4}
    return scatter("lines", x, values, name=name, line=style, showlegend=age < 2, legendrank=age, **more)


def years_chart(years: dict[int, Floats], name: str) -> Figure:
    traces = [
        cycle_line(
            range(1, 53), values, str(year), age, hovertemplate=f"Week %{{x}} of {year}<br>%{{y}}<extra></extra>"
        )
        for age, (year, values) in zip(range(len(years) - 1, -1, -1), years.items(), strict=True)
    ]
    x = theme.axis("Time of year", tickvals=[1 + month * 52 / 12 for month in range(12)], ticktext=list(MONTHS))
    y = theme.axis(theme.axis_name(name), hoverformat=hover_format(np.concatenate(list(years.values()))))
    return theme.figure(traces, x, y, hovermode="closest")
