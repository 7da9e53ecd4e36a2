"""What could be done against an outbreak, ranked and advised on."""
