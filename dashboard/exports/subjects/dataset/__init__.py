"""A data set as it was read, written up."""
