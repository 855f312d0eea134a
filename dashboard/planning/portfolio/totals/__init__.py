"""Totals: recognising them, and forecasts that add up."""
