"""Results as they are handed over: `subjects` are written up, and `formats` are what they are written in."""
