"""What a finished run says: which series need a person, and which method did best."""
