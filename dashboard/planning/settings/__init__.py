"""The parts of a specification, one for each topic, and the notation of their entries."""
