"""The Help page: how to read each tab, and a glossary."""

from typing import Any

from dash import html

from dashboard.web.widgets.parts import card

_SECTIONS = {
    "Start with your own data": (
        "Drop a spreadsheet or text file anywhere on the workbench, or paste cells. It needs no cleaning: titles, "
        "notes and totals are skipped. Lagwise shows what it understood, and you can correct it there.",
        "The address in the browser holds every setting. Reload it, go Back, bookmark it or send it to a colleague "
        "on the same server, and the same view appears.",
    ),
    "Data": (
        "Look for a trend, a season, gaps and odd values. If the seasonal swing grows with the level, logs will "
        "suit. The shaded end is the holdout: the model is chosen without it, and then tested on it.",
        "What happened to the series lists the findings: an unfinished last period, a stray value, a shock, a new "
        "level, a launch or an end, and limits. Recommended treats them, other methods do when you ask, and each can "
        "be switched. Those that move the forecast also stand above it. Your data are never altered.",
    ),
    "Identify": (
        "Difference the series until it hovers around a steady level, and no further. Then read the bars that "
        "reach beyond the shade: those in the ACF suggest MA terms and those in the PACF suggest AR terms. "
        "Click a bar to add its term, and click again to remove it.",
    ),
    "Model": (
        "A good model leaves errors that look like pure noise. Each check says what it found and what to try. "
        "Good, Check and Poor are about the model's assumptions. How far to trust the forecast is at the top of the "
        "page: its typical miss, and any concerns.",
    ),
    "Forecast": (
        "The orange line is what the model would have said before the holdout, drawn against what happened. The "
        "blue line is the forecast of the future, from the same model fitted again to all the data.",
        "Plan with the band, not only the line. It assumes that the future behaves like the past: it knows nothing "
        "of a new law or a crisis. What you know and the data cannot, add under Your adjustments.",
        "Quarters and Years, above the chart, give totals or averages with their own bands, for any financial year.",
    ),
    "Compare": (
        "Each method is run as it would have been on several past dates, and ranked by how far it missed. A small "
        "lead is often luck, and the sentence under the chart says whether it is. When in doubt take the "
        "Recommended forecast, which blends several methods and calibrates its band.",
        "Pin a model to keep it on the leaderboard while you try others.",
    ),
    "Drivers": (
        "Search tries every other series at several lags, and says why each was kept or dropped. Finding none is a "
        "good answer. Under Effects and checks, trust the backtest in which the drivers are forecast too. Future "
        "and scenarios sets their future, and draws each what-if beside the base.",
    ),
    "Target": (
        "Give a value and a date. The chance is that of meeting the target if things go on as they have. The path "
        "is a plan for getting there, and the corridor is how far ordinary noise would take you from it.",
        "Staying in the corridor answers another question: if every period until then is on plan, how close does "
        "the last one land? It is never the chance of meeting the target.",
    ),
    "Portfolio": (
        "Forecast many series in one run. With totals it opens on the plan: click a name to draw it, or a figure to "
        "adjust it, and its parts follow, except those that you lock. Review lists the series with concerns, the "
        "largest first, and takes what you know of items that end, replace or resemble others.",
        "A young item borrows the season of related ones. Under Statistics, Totals says whether forecasting the total, "
        "adding the parts or reconciling the two did best.",
        "Save a plan, and drop next month's file on it. It then says what changed and why, and whether your "
        "adjustments helped. The Saved page has a sample.",
    ),
    "Save, share and present": (
        "Save keeps the forecast just as you issued it, and saving again under the same name adds a version. Add "
        "new actuals on the Saved page to see whether it is on track, and how past forecasts did.",
        "Share copies a link that others can view but not change. Export makes a report or a workbook. Present "
        "fills the screen: step with the arrow keys, and leave with Escape.",
    ),
}
_GLOSSARY = {
    "ACF": "Autocorrelation: how alike values are that lie so many periods apart.",
    "ADF": "The augmented Dickey-Fuller test. A small p-value says that the series has a steady level.",
    "AIC, AICc, BIC": "Fit, less a penalty for each term. Lower is better, between models with the same data, "
    "transform and differencing.",
    "AR term (p, P)": "The value leans on earlier values.",
    "ARIMA": "A model that forecasts a series from its own past values (AR), changes (I) and surprises (MA). With "
    "drivers it is called ARIMAX.",
    "Backtest": "A forecast made from a past date, with only what was known then, and scored on what followed.",
    "Band": "The range that should hold the actual value, 95 times in 100 unless you change the level.",
    "Calibrated band": "A band that also allows for the choice of model and for the errors that it really made.",
    "Concern": "A reason not to take a forecast as it stands, such as a failed test. Noise alone is none.",
    "Corridor": "The range around a target's path that ordinary errors stay within.",
    "Coverage": "The share of actual values that fell inside the band.",
    "Diebold-Mariano": "A test of whether one method's smaller errors could be chance.",
    "Differencing (d, D)": "Modelling changes in place of levels: from one period to the next (d), or from one "
    "season to the next (D).",
    "Drift": "A steady change each period.",
    "Driver": "Another series that helps to explain this one. Its lag is the number of periods by which it leads.",
    "ETS, Holt-Winters": "Exponential smoothing: a level, trend and season that each adapt to recent values.",
    "Feedback (Granger)": "The series predicts its supposed driver, so the cause may run the other way.",
    "Finding": "Something that happened to a series, such as a shock, which a forecast should not take as normal.",
    "Fourier terms": "Smooth waves that together draw a season too long for seasonal terms.",
    "Holdout": "The last periods, hidden from the model so that it can be tested on them.",
    "Key series": "One that is large within its group and missed its holdout badly, so it is worth a person's time.",
    "KPSS": "A test whose small p-value says that the level is not steady: the reverse of ADF.",
    "Level shift, spike": "A lasting step in the series, and a single odd period. Both are kinds of outlier.",
    "Ljung-Box": "A test for a pattern left in the errors. A small p-value says that there is one.",
    "MA term (q, Q)": "The value leans on earlier surprises.",
    "MAPE": "The average miss as a percentage of the actual value.",
    "MASE": "The average miss, relative to that of repeating the last season during training. Under 1 is good.",
    "MinT": "A way to reconcile forecasts of parts and totals so that they add up, trusting the steadier ones more.",
    "PACF": "Partial autocorrelation: the ACF, less what the periods in between explain.",
    "Prewhitening": "Removing a series' own pattern before correlating it with another.",
    "p-value": "How often chance alone would give a result this striking. Under 0.05 is usually taken as real.",
    "regARIMA": "The statistical offices' procedure: ARIMA with calendar effects and outliers, found automatically.",
    "Residual": "An error of the model within the data that it was fitted to, one period ahead.",
    "SAMA": "A seasonally adjusted moving average: last year's level, with the season put back.",
    "Subset ARIMA": "ARIMA with only the lags that matter, added one at a time.",
    "Theta": "A simple, sturdy method: a smoothed level with half of the long-run trend.",
    "Tracking signal": "The sum of the errors over their usual size. Beyond ±4, forecasts lean one way.",
    "Typical miss": "The average error to expect over the horizon, from the calibrated band and backtests.",
    "VIF": "Variance inflation factor: how much a driver overlaps with the others. Above 10 is too much.",
}


def layout() -> Any:
    sections = [card(title, *map(html.P, paragraphs)) for title, paragraphs in _SECTIONS.items()]
    entries = [
        part
        for term, meaning in sorted(_GLOSSARY.items(), key=lambda entry: entry[0].lower())
        for part in (html.Dt(term), html.Dd(meaning))
    ]
    glossary = card("Glossary", html.Dl(entries, className="glossary"))
    return html.Main([html.H1("How to read Lagwise"), *sections, glossary], className="document")
