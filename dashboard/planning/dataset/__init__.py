"""The series of a data set: finding them by name and key, shaping them, and setting them side by side."""
