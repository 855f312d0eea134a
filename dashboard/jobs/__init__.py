"""Long work outside the web server: its tasks, the executors that do them, and the runner that stores them."""
