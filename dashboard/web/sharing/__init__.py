"""What someone other than its owner sees of a forecast, a run or a saved item, and the links that lead them there."""
