"""The `subset` method: Box and Jenkins' identification, done one lag at a time."""

from dashboard.modelling.methods.arima.subset.procedure import fit_subset

__all__ = ["fit_subset"]
