"""A problem becomes smaller, independent ones, and a record of the way back."""
