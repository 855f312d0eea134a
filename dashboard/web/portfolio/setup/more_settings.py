"""The settings of a run that most people leave alone."""

from dashboard.planning.portfolio.spec import PortfolioSpec
from dashboard.planning.related.words import BORROWING
from dashboard.web.widgets.forms import amount, count, select, text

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
_ROLLED = {"sum": "Sum", "mean": "Average", "last": "Last value"}
_BACKTESTS = "Totals and shared orders are tested from this many past dates. More is surer, and slower."
_FIRST_ORIGIN = "The first period that a backtest forecasts, such as 2019."
MORE_FIELDS = [
    text("order", "Orders p,d,q", placeholder="Auto", help="The same ARIMA orders for every series, such as 0,1,1."),
    text("seasonal", "Seasonal P,D,Q", placeholder="Auto", help="The seasonal orders that go with them."),
    select("transform", "Transform", _TRANSFORMS, help="With typed orders, none is applied unless you choose one."),
    count("backtests", "Backtests", 1, placeholder=PortfolioSpec().backtests, help=_BACKTESTS),
    text("first_origin", "First backtest from", placeholder="Auto", help=_FIRST_ORIGIN),
    amount("level", "Band, %", least=50, placeholder=95, help="The share of outcomes that the band should hold."),
    select("bands", "Bands", _BANDS, help="Calibrated bands are sized by the method's past errors."),
    select("borrow", "Borrow from related series", BORROWING, help="Only the recommended forecast does so unasked."),
    text("start", "From", placeholder="First", help="The first period to use, such as 2015 or Mar 2015."),
    text("end", "To", placeholder="Last", help="The last period to use."),
    select("gaps", "Gaps", _GAPS, usual="keep", help="What to do with missing values."),
    select("roll_up", "Roll up", _PERIODS, help="Turn every series into longer periods first."),
    select("roll_up_by", "Roll up by", _ROLLED, usual="sum", help="Add up flows; average or take the last of levels."),
]
