"""The Help page: how to read each tab, and a glossary."""

from typing import Any

from dash import html

from dashboard.web.parts import card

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
    ),
    "Identify": (
        "Difference the series until it hovers around a steady level, and no further. Then read the bars that "
        "reach beyond the shade: those in the ACF suggest MA terms and those in the PACF suggest AR terms. "
        "Click a bar to add its term, and click again to remove it.",
    ),
    "Model": (
        "A good model leaves errors that look like pure noise. Each check says what it found and what to try. "
        "Good means that the model passed, Check that something deserves a look, and Poor that it should not be "
        "relied on as it is.",
    ),
    "Forecast": (
        "The orange line is what the model would have said before the holdout, drawn against what happened. The "
        "blue line is the forecast of the future, from the same model fitted again to all the data.",
        "Plan with the band, not only the line. It assumes that the future behaves like the past: it knows nothing "
        "of a new law or a crisis.",
    ),
}
_GLOSSARY = {
    "ACF": "Autocorrelation: how alike values are that lie so many periods apart.",
    "ADF": "The augmented Dickey-Fuller test. A small p-value says that the series has a steady level.",
    "AIC, AICc, BIC": "Fit, less a penalty for each term. Lower is better, between models with the same data, "
    "transform and differencing.",
    "AR term (p, P)": "The value leans on earlier values.",
    "Band": "The range that should hold the actual value, 95 times in 100 unless you change the level.",
    "Differencing (d, D)": "Modelling changes in place of levels: from one period to the next (d), or from one "
    "season to the next (D).",
    "Drift": "A steady change each period.",
    "Fourier terms": "Smooth waves that together draw a season too long for seasonal terms.",
    "Holdout": "The last periods, hidden from the model so that it can be tested on them.",
    "KPSS": "A test whose small p-value says that the level is not steady: the reverse of ADF.",
    "Ljung-Box": "A test for a pattern left in the errors. A small p-value says that there is one.",
    "MA term (q, Q)": "The value leans on earlier surprises.",
    "MAPE": "The average miss as a percentage of the actual value.",
    "MASE": "The average miss, relative to that of repeating the last season during training. Under 1 is good.",
    "PACF": "Partial autocorrelation: the ACF, less what the periods in between explain.",
    "p-value": "How often chance alone would give a result this striking. Under 0.05 is usually taken as real.",
    "Residual": "An error of the model within the data that it was fitted to, one period ahead.",
}


def layout() -> Any:
    sections = [card(title, *map(html.P, paragraphs)) for title, paragraphs in _SECTIONS.items()]
    entries = [part for term, meaning in _GLOSSARY.items() for part in (html.Dt(term), html.Dd(meaning))]
    glossary = card("Glossary", html.Dl(entries, className="glossary"))
    return html.Main([html.H1("How to read Lagwise"), *sections, glossary], className="document")
