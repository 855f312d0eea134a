"""How far to trust a forecast: the miss to expect, and any reason for concern."""
