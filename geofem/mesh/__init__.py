"""Private: a mesh from a case, or from a Gmsh file."""
