"""The Drivers tab."""
