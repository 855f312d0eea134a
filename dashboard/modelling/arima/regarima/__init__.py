"""The `regarima` method, after the automatic procedure of X-13ARIMA-SEATS. `procedure` has the steps in order."""

from dashboard.modelling.arima.regarima.procedure import REGARIMA_SETTINGS, fit_regarima

__all__ = ["REGARIMA_SETTINGS", "fit_regarima"]
