"""The figures to quote from a forecast: by longer periods, against earlier ones, and the headline."""
