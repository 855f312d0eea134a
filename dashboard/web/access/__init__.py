"""Who may use the server, and what their browsers are told to allow."""
