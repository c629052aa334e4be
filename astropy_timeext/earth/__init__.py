"""UTC, Earth orientation and rotation, as functions on NumPy arrays."""
