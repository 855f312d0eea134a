"""The smoothing family: ETS and Holt-Winters (Hyndman, Koehler, Ord and Snyder, 2008), Theta and SAMA."""
