"""The `regarima` method, after the automatic procedure of X-13ARIMA-SEATS. `procedure` has the steps in order."""
