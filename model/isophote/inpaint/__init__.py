"""The inpainting codec of Grimm and Liang: store a few pixels, and diffuse them over the rest."""
