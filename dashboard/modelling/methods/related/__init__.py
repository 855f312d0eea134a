"""Learning from related series: what they teach (`habits`, `prior`, `pooling`), and the members that use it."""
