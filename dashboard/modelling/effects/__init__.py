"""What a fitted model's events, calendar and season did to the series, in sizes and words."""
