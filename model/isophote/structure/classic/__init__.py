"""The classic profile: the coder of Lebowsky and Bona."""
