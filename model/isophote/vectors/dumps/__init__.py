"""What a simulator writes, read back: words, and the video or the payload that they hold."""
