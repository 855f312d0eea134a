"""The `subset` method: Box and Jenkins' identification, done one lag at a time."""

from dashboard.modelling.arima.subset.procedure import SUBSET_SETTINGS, fit_subset

__all__ = ["SUBSET_SETTINGS", "fit_subset"]
