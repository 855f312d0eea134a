"""What changed between two versions of a forecast or a plan."""
