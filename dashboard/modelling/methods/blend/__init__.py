"""The recommended forecast and its members."""
