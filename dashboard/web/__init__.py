"""The page and its routes: the only layer that knows Dash and Flask."""
