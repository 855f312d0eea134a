"""What a column of dates means as a whole: its format, its century and its spacing."""
