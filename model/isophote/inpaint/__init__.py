"""The inpainting codec."""
