"""Figures and pages as files: pictures, HTML and PDF."""
