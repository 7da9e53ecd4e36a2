"""What a building's runs come to: numbers, sentences, charts and tables."""
