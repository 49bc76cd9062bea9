"""The methods that look for one cheapest assignment, and so may skip all dearer ones."""
