"""What a single cell holds: a number, a date, a mark for a missing value, or words."""
