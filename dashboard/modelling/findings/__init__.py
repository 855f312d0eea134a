"""What happened to this series? One step before any method. `examination` runs it over the `kinds`."""
