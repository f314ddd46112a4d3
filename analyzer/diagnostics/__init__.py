"""What a diagnostic is, and the catalogue of its codes."""
