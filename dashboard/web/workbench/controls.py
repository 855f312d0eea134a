"""The side panel. Each control is named after the key of the address that it sets; control_state.py fills them in."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.modelling import spec as limits
from dashboard.modelling.methods.catalogue import METHODS
from dashboard.planning.spec import MAX_HORIZON, MAX_LEVEL, MIN_LEVEL
from dashboard.web.widgets import components
from dashboard.web.widgets.parts import attributes, hint

_TYPING_PAUSE = 450
_LISTED_AT_ONCE = 100
_BANDS = (
    "A model's own band takes the model as true, and is usually too narrow. A calibrated band also allows for "
    "estimation, the choice of model, and the errors really made in backtests."
)
_ESTIMATORS = {"ml": "Maximum likelihood", "cls": "Conditional least squares", "yule-walker": "Yule-Walker (AR only)"}
_ESTIMATION = (
    "Maximum likelihood is the most accurate. The others reproduce the numbers of older programs and textbooks."
)
_WIDE_LIST = {"width": 300, "position": "bottom-start", "shadow": "md"}


def options(titles: dict[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in titles.items()]


def _field(control: Any, name: str, label: str, explain: str, **props: Any) -> Any:
    caption = html.Div([label, hint(explain)], className="caption")
    return html.Div([caption, control(id={"setting": name}, **attributes(aria_label=label), **props)])


def _select(name: str, label: str, explain: str, titles: dict[str, str] | None = None, **props: Any) -> Any:
    props = {"allowDeselect": False, "maxDropdownHeight": 380, "checkIconPosition": "right", **props}
    return _field(dmc.Select, name, label, explain, data=options(titles or {}), **props)


def _number(name: str, label: str, explain: str, low: float | None, high: float | None, **props: Any) -> Any:
    props = {"allowDecimal": False, "allowNegative": False, "debounce": _TYPING_PAUSE, "hideControls": True, **props}
    return _field(dmc.NumberInput, name, label, explain, min=low, max=high, clampBehavior="none", **props)


def _share(name: str, label: str, explain: str, low: float = 0) -> Any:
    return _number(name, label, explain, low, 1, allowDecimal=True, step=0.05)


def _limit(name: str, label: str, example: str) -> Any:
    explain = f"A limit that the series cannot pass, such as a {example}. Forecasts, bands and chances keep to it."
    return _number(name, label, explain, None, None, allowDecimal=True, allowNegative=True, placeholder="No limit")


def _text(name: str, label: str, explain: str, **props: Any) -> Any:
    return _field(dmc.TextInput, name, label, explain, debounce=True, **props)


def _fields(*fields: Any, only_for: str | None = None, wide_first: bool = False) -> Any:
    return html.Div(
        list(fields), className="fields wide-first" if wide_first else "fields", **attributes(data_for=only_for)
    )


def _group(*rows: Any, only_for: str | None = None, ruled: bool = False) -> Any:
    return html.Div(list(rows), className="group ruled" if ruled else "group", **attributes(data_for=only_for))


def _order(name: str, label: str, most: int) -> Any:
    whole = {"allowDecimal": False, "allowNegative": False, "clampBehavior": "none", "min": 0, "max": most}
    return dmc.NumberInput(
        id={"setting": name}, leftSection=name, **whole, **attributes(aria_label=f"{label} ({name})")
    )


def _data() -> Any:
    searchable: dict[str, Any] = {
        "searchable": True,
        "limit": _LISTED_AT_ONCE,
        "nothingFoundMessage": "No series has that name",
    }
    return _group(
        _fields(_select("data", "Data set", "A sample, or a file that you have uploaded.")),
        components.upload("Upload a file", "or drop it here: CSV, Excel, text"),
        html.Div(
            [
                html.Button("Paste cells", id="open-paste", className="link"),
                html.Button("How it was read", id="open-import", className="link", **attributes(data_for="upload")),
            ],
            className="links",
        ),
        _fields(
            _select("series", "Series", "Type a part of a name to search.", comboboxProps=_WIDE_LIST, **searchable),
            only_for="series",
        ),
    )


def _orders() -> Any:
    explain = (
        "p: earlier values used (AR). d: differences taken. q: earlier surprises used (MA). P, D and Q are the same "
        "from one season to the next. Auto chooses them all, and you can then change any. Under Recommended they "
        "are those of its ARIMA member, and changing one moves to that ARIMA."
    )
    auto = html.Button("Auto", id="auto", className="button small", title="Choose the model automatically")
    return html.Div(
        [
            html.Div(
                [html.Span(["Orders", html.Span(" of its ARIMA", className="of-member")]), hint(explain), auto],
                className="caption",
            ),
            _fields(
                _order("p", "AR order", limits.MAX_LAG),
                _order("d", "Differences", limits.MAX_DIFFERENCES),
                _order("q", "MA order", limits.MAX_LAG),
            ),
            _fields(
                _order("P", "Seasonal AR order", limits.MAX_SEASONAL_ORDER),
                _order("D", "Seasonal differences", limits.MAX_SEASONAL_DIFFERENCES),
                _order("Q", "Seasonal MA order", limits.MAX_SEASONAL_ORDER),
            ),
        ],
        className="group orders",
        **attributes(data_for="orders"),
    )


def _smoothing() -> Any:
    rate = "How fast the {} follows new values, from 0 to 1. Leave empty to estimate it."
    return _group(
        _fields(
            _select("trend", "Trend", "A damped trend flattens out over time, which is usually safer."),
            _select("season", "Season type", "Multiplicative suits swings that grow with the level."),
        ),
        _fields(
            _share("alpha", "α", rate.format("level")),
            _share("beta", "β", rate.format("trend")),
            _share("gamma", "γ", rate.format("season")),
            _share("phi", "φ", "The share of a damped trend that lasts each period, from 0.8 to 1.", low=0.8),
        ),
        only_for="smoothing",
    )


def _calendar() -> Any:
    days = "Months differ in their numbers of weekdays. One effect sets weekdays against weekends; six, each day."
    monthly = _group(
        _fields(_select("trading_days", "Trading days", days)),
        _fields(
            _select("easter", "Easter", "The days before Easter, which move between March and April."),
            _select("leap_year", "Leap year", "The extra day in February."),
        ),
        only_for="calendar",
    )
    holidays = _text("holidays", "Public holidays", "A country's code, such as US, DE or GB-SCT.", placeholder="None")
    return _group(monthly, _fields(holidays, only_for="holidays"))


def _model() -> Any:
    methods = {name: method.title for name, method in METHODS.items()}
    summaries = " ".join(
        f"{method.title}: {method.summary[0].lower()}{method.summary[1:]}." for method in METHODS.values()
    )
    return _group(
        _fields(_select("method", "Method", summaries, methods)),
        _fields(
            _select(
                "transform", "Transform", "Logs suit swings that grow with the level, and keep forecasts positive."
            ),
            _number("period", "Season", "Periods in a cycle: 12 for months, 1 for no season.", 1, limits.MAX_PERIOD),
            wide_first=True,
        ),
        _fields(
            _share("power", "Box-Cox λ", "From 0 (logs) to 1 (none). Leave empty to estimate it."), only_for="power"
        ),
        _orders(),
        _smoothing(),
        ruled=True,
    )


def _outlook() -> Any:
    return _group(
        _fields(
            _number("holdout", "Holdout", "Periods at the end that are hidden from the model, to test it.", 0, None),
            _number("horizon", "Horizon", "Periods to forecast.", 1, MAX_HORIZON),
            _number(
                "level",
                "Band %",
                "How often the band should hold the actual value.",
                MIN_LEVEL,
                MAX_LEVEL,
                allowDecimal=True,
            ),
        ),
        _fields(
            _select("bands", "Bands", _BANDS, {"model": "From the model", "calibrated": "Calibrated on past errors"})
        ),
        ruled=True,
    )


def _more_model() -> Any:
    lags = "Only these lags, such as 1, 3, 10. Clicking a bar on the Identify tab does the same."
    arima = _group(
        _fields(_text("ar_lags", "AR lags", lags), _text("ma_lags", "MA lags", lags)),
        _fields(
            _select("constant", "Constant", "A mean; or, with one difference, a steady change each period (drift)."),
            _number("fourier", "Fourier pairs", "Smooth waves that draw a long season.", 0, limits.MAX_FOURIER),
        ),
        _fields(_select("estimation", "Estimation", _ESTIMATION, _ESTIMATORS)),
        only_for="orders",
    )
    drivers = "Other series that help to explain this one. Values below the series' end are used as their future."
    point = "After a transform, the median is as likely too high as too low; the mean is the one that adds up."
    return _group(
        arima,
        _calendar(),
        _fields(
            _field(dmc.MultiSelect, "driver", "Drivers", drivers, searchable=True, limit=_LISTED_AT_ONCE),
            only_for="drivers",
        ),
        _fields(_select("point", "Report", point, {"median": "Median", "mean": "Mean"})),
    )


def _more_data() -> Any:
    gaps = {"keep": "Leave as gaps", "zero": "Count as zero", "interpolate": "Interpolate"}
    rolling = "Turn days into months, or months into quarters. An incomplete last period is left out, with a note."
    by = {"sum": "Sum", "mean": "Mean", "last": "Last value"}
    return _group(
        _fields(
            _text(
                "title",
                "Title",
                "What the page, the report and the slides call this series.",
                placeholder="As in the file",
            ),
            _text("unit", "Unit", "What it is measured in, such as tonnes or € thousand."),
            wide_first=True,
        ),
        _fields(
            _select("gaps", "Missing values", "Models step over gaps. Choose zero if no row means no sales.", gaps)
        ),
        _fields(_limit("at_least", "At least", "floor"), _limit("at_most", "At most", "capacity")),
        _fields(
            _select("roll_up", "Roll up to", rolling),
            _select("roll_up_by", "By", "Sum for flows such as sales; mean or last value for rates and stocks.", by),
        ),
    )


def layout() -> Any:
    dates = "Leave out earlier or later periods. Type a date such as 2015, Mar 2015, 2015 Q2 or 2015-03-01."
    rest = [
        html.Div(_fields(_text("start", "From", dates), _text("end", "To", dates)), style={"marginTop": "0.5rem"}),
        _model(),
        _outlook(),
        html.Details([html.Summary("More on the model"), _more_model()]),
        html.Details([html.Summary("More on the data"), _more_data()]),
    ]
    reveal = html.Button(
        "Settings", className="button reveal", **attributes(data_toggles="controls", aria_expanded="false")
    )
    panel = [_data(), reveal, html.Div(rest, id="model-controls")]
    return html.Aside(panel, id="controls", **attributes(aria_label="Settings"))
