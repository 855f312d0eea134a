"""The fields of the specification that describe effects. Every ARIMA method reads them."""

EFFECT_SETTINGS = frozenset({"event", "exclude", "ignore", "easter", "trading_days", "leap_year", "holidays"})
