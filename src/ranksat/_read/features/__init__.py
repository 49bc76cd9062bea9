"""Feature models: UVL and FeatureIDE's XML."""
