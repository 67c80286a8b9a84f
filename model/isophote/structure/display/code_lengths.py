"""The length of every prefix code, one hexadecimal digit for each symbol (display.md 7.4).

They are length-limited Huffman codes for the token counts of photographs and screenshots at rates
from 4 bpp to lossless. They are part of the format.
"""

# One row for each table; tokens 0 to 12.
LUMA_LENGTHS = (
    "1234777778877",
    "1234588888888",
    "1234588888888",
    "1234588888888",
    "1234667888888",
    "1235566778888",
    "2233445648888",
    "2333444536788",
    "2333444536788",
    "3334444524677",
)

# One row for each table; a group for each token of the second channel, a digit for each of the third.
PAIR_LENGTHS = (
    "1358bbbb 258ccccc 58cccccc 8ccccccc accccccc bccccccc bccccccc bccccccc",
    "1358accc 258bcccc 58bccccc 8bcccccc abcccccc cccccccc cccccccc cccccccc",
    "13468ccc 3569accc 469abccc 68abcccc 8abccccc cccccccc cccccccc cccccccc",
    "13567ccc 35678ccc 46899ccc 679abccc 789bcccc cccccccc cccccccc cccccccc",
    "234559cc 34566bcc 45678ccc 56789ccc 56899ccc 9bbccccc cccccccc cccccccc",
    "334557cc 345658cc 456669cc 56677bcc 55676acc 789a9bcc cccccccc cccccccc",
    "345546ac 455657bc 456657bc 566768cc 455657bc 677779cc abbcbccc cccccccc",
    "4555459c 5556569c 5566569c 566667ac 4555469c 566767ac 999a9acc cccccccc",
)
