"""The coefficients of a model whose orders are given, and their covariance."""
