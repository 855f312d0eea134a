"""What the chosen drivers do, and whether they earn their place."""
