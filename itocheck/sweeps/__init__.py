"""Running, saving and drawing sweeps."""
