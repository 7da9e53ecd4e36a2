"""Each family's part of the window, and the catalogue that registers them."""
