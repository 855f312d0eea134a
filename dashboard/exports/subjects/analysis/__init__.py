"""One series' forecast, written up."""
