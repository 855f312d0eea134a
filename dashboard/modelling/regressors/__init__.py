"""The columns of a regression: constant, Fourier terms, calendar, holidays, events and drivers."""
