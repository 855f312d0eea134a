"""The `subset` method: Box and Jenkins' identification, done one lag at a time."""
