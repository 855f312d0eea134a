"""The series as it is, with its seasons and its values."""

from typing import Any

import numpy as np

from dashboard.charts.history.cycles import hours_chart, weekday_chart, years_chart
from dashboard.charts.history.effects import with_effects
from dashboard.charts.history.findings import with_findings
from dashboard.charts.history.series import decomposition_chart, seasonal_chart, series_chart
from dashboard.data.series import Series
from dashboard.modelling.arrays import Floats
from dashboard.modelling.description.cycles import Cycles, cycles
from dashboard.modelling.description.decomposition import Decomposition, decompose
from dashboard.modelling.effects.listing import effect_model, effects
from dashboard.modelling.effects.seasonal_adjustment import seasonally_adjusted, without_season
from dashboard.modelling.exclusion import without_excluded
from dashboard.modelling.methods.arima.components import without_effects
from dashboard.modelling.words import number
from dashboard.planning import narrative
from dashboard.planning.analysis import Analysis
from dashboard.web import context
from dashboard.web.widgets.components import chart, grid
from dashboard.web.widgets.parts import card, figures, footnote, lead, row
from dashboard.web.workbench.address import Address
from dashboard.web.workbench.data_tab.findings_card import findings_card
from dashboard.web.workbench.data_tab.related_card import related_card
from dashboard.web.workbench.effects import DATE_FIELD, effects_card
from dashboard.web.workbench.links import switch


def render(address: Address, analysis: Analysis) -> list[Any]:
    series, period = analysis.labelled, analysis.fit.history.period
    places = max(narrative.decimals(analysis), narrative.recorded_decimals(analysis))
    holdout = analysis.selection.holdout if analysis.holdout else 0
    parts = decompose(analysis.fit.transform.forward(_as_treated(analysis)), period)
    credit = context.dataset(address.data).credit
    versions, shown = _versions(analysis), address.view.show
    picture = with_effects(series_chart(series, holdout, versions.get(shown)), series, effects(analysis.fit))
    picture = with_findings(picture, series, analysis.findings)
    titles = {"recorded": "As recorded"} | {key: title for key, (title, _) in versions.items()}
    main = card(
        "The series",
        chart("series", picture, f"{analysis.title} over time", 310, picks=DATE_FIELD),
        lead(narrative.character(analysis, parts), _next_step(series, holdout)),
        figures(_figures(series, places)),
        footnote(credit and f"Source: {credit}"),
        aside=switch(address, "show", "Version of the series", titles) if versions else None,
    )
    values = card("Values", _values(series, holdout, period, places, dict(versions.values())))
    related, leads = related_card(address, analysis), analysis.borrowed and analysis.borrowed.notable
    return [
        main,
        related if leads else None,
        findings_card(address, analysis),
        None if leads else related,
        effects_card(address, analysis.fit),
        *(_cycles(found, series.name) if (found := cycles(analysis.selection.history)) else []),
        _seasons(analysis, parts) if parts else None,
        values,
    ]


def _versions(analysis: Analysis) -> dict[str, tuple[str, Floats]]:
    fit, versions = analysis.fit, {}
    model, recorded = effect_model(fit), without_excluded(analysis.selection.history, analysis.spec)
    if not np.array_equal(treated := _as_treated(analysis), recorded.values, equal_nan=True):
        versions["treated"], model = ("As treated", treated), None
    if model and any(effect.kind in ("event", "calendar") for effect in effects(fit)):
        versions["cleaned"] = "Effects removed", without_effects(model)
    if (adjusted := seasonally_adjusted(model) if model else without_season(recorded)) is not None:
        versions["adjusted"] = "Seasonally adjusted", adjusted
    return versions


def _as_treated(analysis: Analysis) -> Floats:
    history = analysis.fit.history
    return np.r_[np.full(history.offset, np.nan), history.values]


def _next_step(series: Series, holdout: int) -> str:
    kept = f"The shaded {series.timeline.frequency.count(holdout)} will test the model. " if holdout else ""
    return f"{kept}If the early years were unlike today, set a later From date."


def _figures(series: Series, places: int) -> dict[str, str]:
    values, label = series.values, series.timeline.label
    known = values[~np.isnan(values)]
    return {
        "Values": f"{len(known):,}",
        "Missing": f"{len(values) - len(known):,}",
        "Mean": number(known.mean(), places),
        "Median": number(float(np.median(known)), places),
        "Standard deviation": number(known.std(ddof=1) if len(known) > 1 else None, places),
        f"Lowest, {label(int(np.nanargmin(values)))}": number(known.min(), places),
        f"Highest, {label(int(np.nanargmax(values)))}": number(known.max(), places),
        "Latest": number(known[-1], places),
    }


def _cycles(found: Cycles, name: str) -> list[Any]:
    latest = "The mean over the latest 52 weeks, or as many as there are."
    days = card(
        "By day of the week", chart("weekdays", weekday_chart(found.week, name), "Weekdays", 260), explain=latest
    )
    hours = year = None
    if found.week.shape[1] > 1:
        hours = card("By hour and day", chart("hours", hours_chart(found.week), "Hour by weekday", 260), explain=latest)
    if found.years:
        picture = chart("years", years_chart(found.years, name), "The years, week by week", 260)
        year = card("Through the year", picture, explain="Each line is one year, as the mean of each of its weeks.")
    beside = hours or year
    return [row(beside, days, shape="wide-left") if beside else days, year if hours else None]


def _seasons(analysis: Analysis, parts: Decomposition) -> Any:
    series, scale = analysis.labelled, analysis.fit.transform.words
    return row(
        card(
            "Season by season",
            chart("seasons", seasonal_chart(series, analysis.fit.history.period), "Seasonal plot", 330),
            explain="Each line is one cycle, and older ones are fainter. Lines of one shape mean a steady season.",
        ),
        card(
            f"Trend, season and remainder{f', on {scale}' if scale else ''}",
            chart("decomposition", decomposition_chart(series.timeline, parts), "STL decomposition", 330),
            explain="The three parts add up to the series (STL decomposition). Spikes in the remainder are odd values.",
        ),
    )


def _values(series: Series, holdout: int, period: int, places: int, versions: dict[str, Floats]) -> Any:
    values, n = series.values, len(series)
    lags = [1, period] if 1 < period < n else [1]
    columns = [values, *versions.values(), *(np.r_[np.full(lag, np.nan), values[lag:] - values[:-lag]] for lag in lags)]
    texts = [[number(value, places) for value in column.tolist()] for column in columns]
    uses = np.where(np.isnan(values), "Missing", np.where(np.arange(n) < n - holdout, "Training", "Holdout")).tolist()
    changes = [f"Change over {series.timeline.frequency.count(lag)}" for lag in lags]
    rows = list(zip(series.timeline.labels(range(n)), uses, *texts, strict=True))
    return grid("Values", ["Period", "Use", "Value", *versions, *changes], rows, 2, dated=True)
