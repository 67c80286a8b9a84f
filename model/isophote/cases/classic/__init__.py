"""Cases for the classic profile."""
