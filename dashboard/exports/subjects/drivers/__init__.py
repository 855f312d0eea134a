"""Drivers, their search and scenarios, written up."""
