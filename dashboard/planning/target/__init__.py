"""A target: the chance of meeting it, the path to it, and the corridor around that path."""
