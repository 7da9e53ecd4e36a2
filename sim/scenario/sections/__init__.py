"""Every scenario parameter, declared once. The defaults are the papers' own."""
