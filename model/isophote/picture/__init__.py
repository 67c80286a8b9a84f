"""Pictures, their file formats and test patterns."""
