"""The recommended forecast. `combination` blends members, by a scheme that `recommended` chooses for the series."""
