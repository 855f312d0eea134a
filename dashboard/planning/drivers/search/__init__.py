"""Which outside variables help? `procedure` has the steps in order."""
