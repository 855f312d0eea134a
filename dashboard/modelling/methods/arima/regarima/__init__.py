"""The `regarima` method, after the automatic procedure of X-13ARIMA-SEATS. `procedure` has the steps in order."""

from dashboard.modelling.methods.arima.regarima.default import has_room_for_a_season
from dashboard.modelling.methods.arima.regarima.procedure import REGARIMA_SETTINGS, fit_regarima

__all__ = ["REGARIMA_SETTINGS", "fit_regarima", "has_room_for_a_season"]
