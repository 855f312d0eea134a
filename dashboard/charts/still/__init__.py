"""A figure drawn as a still picture, for reports and for the page before its scripts have loaded."""
