"""Charts of the past: the series, its cycles and correlations, what happened to it, and the errors of a fit."""
