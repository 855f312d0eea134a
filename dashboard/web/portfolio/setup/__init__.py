"""Setting a run up."""
