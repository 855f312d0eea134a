"""One version of a forecast or a plan beside another: what came in, what changed and why, and what adjusting did."""
