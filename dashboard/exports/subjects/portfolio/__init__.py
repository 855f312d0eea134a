"""A portfolio run, written up."""
