"""Which forecast to trust: methods, orders and lengths of history compared on values that they had not seen."""
