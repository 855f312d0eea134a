"""Lagwise: a workbench for ARIMA forecasting."""

__version__ = "0.1.0"
