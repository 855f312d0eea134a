"""A plan on the page, of a run or as it was saved: its chart and table, and the ways to adjust it."""
