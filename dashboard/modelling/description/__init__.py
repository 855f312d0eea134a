"""What does the series look like? Its correlogram, stationarity, trend and season, before any model."""
