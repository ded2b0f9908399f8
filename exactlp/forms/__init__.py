"""Changes of form, each with its map back."""
