"""Results as plotly figures. They are plain dictionaries, which are quick to build and to send."""
