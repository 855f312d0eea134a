"""Regression with seasonal ARIMA errors: estimation, forecasting and the choice of model."""
