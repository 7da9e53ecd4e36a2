"""The families of worlds, each a package, and the catalogue that registers them."""
