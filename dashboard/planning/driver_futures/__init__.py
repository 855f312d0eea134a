"""The drivers' values to the end of the forecast, and scenarios."""
