"""Private: layers, water and stresses at rest."""
