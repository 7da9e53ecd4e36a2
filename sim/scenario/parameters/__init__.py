"""How a parameter is declared, and the units and words that its values come in."""
