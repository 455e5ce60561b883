"""Influence matrices and root stress of the two bodies, from their meshes."""
