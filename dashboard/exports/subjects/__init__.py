"""What is written up, each as a JSON record, tables and sections of a document."""
