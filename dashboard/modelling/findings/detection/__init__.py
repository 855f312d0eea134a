"""Where does a series leave its pattern? A pilot model, and the search for outliers and level shifts against it."""
