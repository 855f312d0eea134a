"""Bringing data in: uploads and pasted cells, what was understood of them, and the user's corrections."""
