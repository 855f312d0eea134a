"""The compiled numerics of the ARIMA likelihood and its optimiser."""
