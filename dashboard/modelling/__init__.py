"""From one series to a fit, its diagnostics and its forecast. Arrays in, frozen results out."""
