"""Values of formulas: in floats, to steer searches, and exactly, to check witnesses and examples."""
