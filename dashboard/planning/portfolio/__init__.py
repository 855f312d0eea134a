"""Many series at once: which to forecast, how they add up, and which need a person."""
