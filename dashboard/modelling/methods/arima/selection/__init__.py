"""The choice of transform, differencing, Fourier terms and orders. `automatic` is the `arima` method."""
