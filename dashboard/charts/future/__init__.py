"""Charts of forecasts: alone, by longer periods, side by side, against a target, and against what then came."""
