"""How much the reader takes. Past a limit it refuses at once and says why."""

MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_UNPACKED_BYTES = 500 * 1024 * 1024
"""A workbook is a zip archive, and can be far larger inside than out."""
MAX_CELLS = 30_000_000
"""Rows times columns of a sheet, the empty cells among them included."""
MAX_SERIES = 20_000
MAX_POINTS = 100_000
"""Values in one series."""
MAX_SPAN = 200_000
"""Periods from a series' first value to its last, gaps included."""
MAX_TOTAL_SPAN = 30_000_000
"""The spans of all the series of a data set together."""
