"""The settings of a run that most people leave alone."""

from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.web.portfolio.widgets import amount, select, typed

_TRANSFORMS = {
    "": "Automatic",
    "auto": "Automatic, even with orders",
    "none": "None",
    "log": "Log",
    "sqrt": "Square root",
    "boxcox": "Box-Cox",
}
_BANDS = {"": "The method's usual", "model": "From the model", "calibrated": "Calibrated"}
_GAPS = {"keep": "Step over", "zero": "Count as zero", "interpolate": "Interpolate"}
_PERIODS = {"": "No"} | {name: name.capitalize() for name in ("weekly", "monthly", "quarterly", "annual")}
MORE_FIELDS = [
    typed("order", "Orders p,d,q", "The same ARIMA orders for every series, such as 0,1,1.", "Auto"),
    typed("seasonal", "Seasonal P,D,Q", "The seasonal orders that go with them.", "Auto"),
    select("transform", "Transform", "With typed orders, none is applied unless you choose one.", _TRANSFORMS),
    amount(
        "backtests",
        "Backtests",
        "Totals and shared orders are tested from this many past dates. More is surer, and slower.",
        PortfolioSpec().backtests,
        least=1,
    ),
    typed("first_origin", "First backtest from", "The first period that a backtest forecasts, such as 2019.", "Auto"),
    amount("level", "Band, %", "The share of outcomes that the band should hold.", 95, least=50),
    select("bands", "Bands", "Calibrated bands are sized by the method's past errors.", _BANDS),
    typed("start", "From", "The first period to use, such as 2015 or Mar 2015.", "First"),
    typed("end", "To", "The last period to use.", "Last"),
    select("gaps", "Gaps", "What to do with missing values.", _GAPS, "keep"),
    select("roll_up", "Roll up", "Turn every series into longer periods first.", _PERIODS),
    select(
        "roll_up_by",
        "Roll up by",
        "Add up flows; average or take the last of levels.",
        {"sum": "Sum", "mean": "Average", "last": "Last value"},
        "sum",
    ),
]
