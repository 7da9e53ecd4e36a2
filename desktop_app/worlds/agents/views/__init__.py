"""The globe and the swarm in OpenGL."""
