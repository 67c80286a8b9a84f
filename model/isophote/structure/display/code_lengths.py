"""The length of every prefix code, one hexadecimal digit for each symbol (display.md 7.4).

They are length-limited Huffman codes for the token counts of photographs and screenshots at rates
from 4 bpp to lossless. They are part of the format.
"""

# One row for each table; tokens 0 to 23.
LUMA_LENGTHS = (
    "123557777a9999999999bb97",
    "123457788ababccbbccacbca",
    "123457779acacbbccccccccb",
    "12345679aabbcccccccccccc",
    "123457779aaacccccccccccc",
    "1234577799bbcccccccccccc",
    "222445556799abcccccccccc",
    "233334445678abcccccccccc",
    "233344444666799aabcccccc",
    "333444434455577799aabbbb",
    "34444443444455666888abb9",
    "444444444444445556789bba",
    "444445544444445456667899",
    "455555544444444445556788",
)

# One row for each table: a group for each token of channel 1, a digit for each of channel 2.
PAIR_LENGTHS = (
    "14468ccc 367a7bcc 368a7ccc 77bbbccc 6cabbccc bccccccc cccccccc cccccccc",
    "1348accc 377baccc 368baccc 99cbcccc 8cbccccc cccccccc cccccccc cccccccc",
    "13489ccc 378baccc 368b9ccc 89cccccc 8cbbcccc cccccccc cccccccc cccccccc",
    "14478ccc 36699ccc 35798ccc 78abcccc 7babcccc bccccccc cccccccc cccccccc",
    "13478ccc 366a9ccc 45798ccc 78abbccc 7aabbccc bccccccc cccccccc cccccccc",
    "14478ccc 36699ccc 35799ccc 78abbccc 7aaabccc accccccc cccccccc cccccccc",
    "14468bcc 35688ccc 45688bcc 679aaccc 6a9abccc abccbccc cccccccc cccccccc",
    "14467acc 35688bcc 45788bcc 6799accc 699aaccc aabcbccc cccccccc cccccccc",
    "144579bb 45677acc 45677acc 66889bcc 68899ccc 9aabaccc cccccccc cccccccc",
    "23456acc 34566acc 45677acc 56778acc 57789bcc 89aa9bcc cccccccc cccccccc",
    "244459cc 445569cc 456669cc 556679cc 57778bcc 89999bcc cccccccc cccccccc",
    "244469bc 445568cc 456668cc 556679cc 57777acc 88898acc bbcbcccc cccccccc",
    "344458bb 445568bc 456568bc 456568ac 566679bc 788889bc abbabbcc cccccccb",
    "344457ab 455567ab 456567ab 5555679b 566668ac 778778ab aaa9aacc cccbcbcb",
    "34545799 4555679a 5565679b 5555669a 5665679a 7776779a 999999ab bbaaaaa9",
    "35555689 5555669a 5565679a 55555689 56656689 66766689 9998889a aaa99999",
    "45555688 55656689 55656689 55555678 56656689 66656678 88878788 a9a89888",
)
