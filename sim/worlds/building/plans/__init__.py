"""From a DXF drawing to a building's rooms and doors."""
