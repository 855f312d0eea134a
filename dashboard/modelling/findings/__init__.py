"""What happened to this series? One step before any method. `examination` runs it, with a module for each kind."""
