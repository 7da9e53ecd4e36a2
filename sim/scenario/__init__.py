"""What the user asks for: frozen, validated models and their TOML files."""
