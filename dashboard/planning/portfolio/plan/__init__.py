"""A portfolio as a plan: its hierarchy by year or quarter, with adjustments that add up."""
