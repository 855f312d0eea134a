"""The shape of the week, hour by hour where there are hours, and of the year."""

import numpy as np

from dashboard.charts import theme
from dashboard.charts.over_time import hover_format, numbers
from dashboard.charts.theme import Figure
from dashboard.data.timeline import MONTHS
from dashboard.modelling.arrays import Floats

_WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def weekday_chart(week: Floats, name: str) -> Figure:
    worked = ~np.isnan(week).all(axis=1)
    means = np.nanmean(week[worked], axis=1)
    days = [day for day, seen in zip(_WEEKDAYS, np.ravel(worked), strict=True) if seen]
    bars = {"type": "bar", "x": days, "y": numbers(means), "name": "Mean", "marker": {"color": theme.FUTURE}}
    y = theme.axis(theme.axis_name(name), hoverformat=hover_format(means))
    return theme.figure([bars | {"showlegend": False}], theme.axis("Day", showgrid=False), y, bargap=0.35)


def hours_chart(week: Floats) -> Figure:
    hours = [f"{column * 24 // week.shape[1]:02}:00" for column in range(week.shape[1])]
    heat = {
        "type": "heatmap",
        "x": hours,
        "y": _WEEKDAYS,
        "z": [numbers(day) for day in week],
        "xgap": 2,
        "ygap": 2,
        "hoverongaps": False,
        "colorscale": [[0, theme.GRID], [1, theme.FUTURE]],
        "colorbar": {"thickness": 10, "outlinewidth": 0},
        "hovertemplate": f"%{{y}} %{{x}}<br>%{{z:{hover_format(week.ravel())}}}<extra></extra>",
    }
    bare = {"showgrid": False, "showline": False, "ticks": "", "fixedrange": True, "type": "category"}
    x = theme.axis("Time of day", dtick=max(len(hours) // 8, 1), **bare)
    return theme.figure([heat], x, theme.axis("Day", autorange="reversed", **bare))


def years_chart(years: dict[int, Floats], name: str) -> Figure:
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": list(range(1, 53)),
            "y": numbers(values),
            "name": str(year),
            "line": {"color": (theme.FUTURE, theme.ACTUAL, theme.QUIET)[min(age, 2)], "width": 1.3 if age else 2.4},
            "showlegend": age < 2,
            "legendrank": age,
            "hovertemplate": f"Week %{{x}} of {year}<br>%{{y}}<extra></extra>",
        }
        for age, (year, values) in zip(range(len(years) - 1, -1, -1), years.items(), strict=True)
    ]
    x = theme.axis("Time of year", tickvals=[1 + month * 52 / 12 for month in range(12)], ticktext=list(MONTHS))
    y = theme.axis(theme.axis_name(name), hoverformat=hover_format(np.concatenate(list(years.values()))))
    return theme.figure(traces, x, y, hovermode="closest")
