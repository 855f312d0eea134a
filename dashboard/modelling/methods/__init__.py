"""The forecasting methods, each with its own helpers. `catalogue` lists them."""
