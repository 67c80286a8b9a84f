"""A user's own RTL: its file lists, what is compiled of it, and how its top meets a bench."""
