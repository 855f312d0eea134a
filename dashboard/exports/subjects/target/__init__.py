"""A target, written up."""
