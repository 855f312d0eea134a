"""The server around the pages: starting it, its plain routes and files, and how requests are read and take turns."""
