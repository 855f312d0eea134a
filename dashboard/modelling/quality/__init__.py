"""How good is a fit? Its accuracy, backtests, calibrated band and diagnostics."""
