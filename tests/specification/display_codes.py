"""docs/format/display.md, clauses 7.2 to 7.4: from bits to folded indices."""

from tests.specification import pages

_LUMA, _OTHERS = (tuple(map(int, row[1:])) for row in pages.tables("format/display", "7.2")[0])
TOKENS = [_LUMA, _OTHERS, _OTHERS]  # last, m and escape of each channel


def canonical(lengths):
    """The symbol of each (length, code)."""
    symbols, code, previous = {}, -1, min(lengths)
    for length, symbol in sorted((length, symbol) for symbol, length in enumerate(lengths)):
        code, previous = (code + 1) << (length - previous), length
        symbols[length, code] = symbol
    return symbols


LUMA_CODES, PAIR_CODES = (
    {
        int(table): canonical([int(digit, 16) for digit in "".join(groups)])
        for table, *groups in map(str.split, listing)
    }
    for listing in pages.listings("format/display", "7.4")
)


def read_symbol(read, symbols):
    length = code = 0
    while (length, code) not in symbols:
        length, code = length + 1, 2 * code + read.bits(1)
    return symbols[length, code]


def shift(channel, contrast):
    return max(contrast - TOKENS[channel][0] + 1, 0) >> 1


def read_raw(read, channel, token, contrast, precision):
    """Clause 7.3: the folded index."""
    _, m, escape = TOKENS[channel]
    if token == escape:
        return read.bits(precision + 1)
    octave, s = max(((token + 1) >> m) - 1, 0), shift(channel, contrast)
    return ((token + 1 - (octave << m)) << (s + octave)) - (1 << s) + read.bits(s + octave)


def read_indices(read, contrasts, precisions):
    """Clause 8.4."""
    tables = [contrast - 2 * shift(c, contrast) for c, contrast in enumerate(contrasts)]
    token = read_symbol(read, LUMA_CODES[tables[0]])
    indices = [read_raw(read, 0, token, contrasts[0], precisions[0])]
    if len(contrasts) == 3:
        pair = divmod(read_symbol(read, PAIR_CODES[tables[1] + tables[2]]), 8)
        indices += [read_raw(read, c, pair[c - 1], contrasts[c], precisions[c]) for c in (1, 2)]
    return indices
