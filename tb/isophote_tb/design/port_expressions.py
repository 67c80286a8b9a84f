"""The right side of a line under [ports]: `!aresetn`, `user[0]` or `{2'b0, red, blue, green}`."""

import re

from isophote.config import suggestion
from isophote_rtl.front_end import PortShape
from isophote_tb.binding import Bit, Bits

_TERM = re.compile(
    r"(?P<zeros>\d{1,4})'[bdh]0+"
    r"|(?P<not>[!~]?)\s*(?P<port>[A-Za-z_][\w$.]*)\s*"
    r"(?:[\[(]\s*(?P<left>\d+)\s*(?:(?::|downto|to)\s*(?P<right>\d+)\s*)?[\])])?"
)


class Ports(dict[str, PortShape]):
    """Those of a user's top."""

    def named(self, name: str) -> str | None:
        """The port of that name, in any case if that leaves no doubt."""
        alike = [port for port in self if port.lower() == name.lower()]
        return name if name in self else alike[0] if len(alike) == 1 else None


def parse_expression(text: str, ports: Ports) -> Bits:
    """Raises a ValueError that names the cause."""
    text = text.strip()
    terms = text[1:-1].split(",") if text.startswith("{") and text.endswith("}") else [text]
    return [bit for term in reversed(terms) for bit in _term(term.strip(), ports)]


def _term(text: str, ports: Ports) -> Bits:
    found = _TERM.fullmatch(text)
    if not found:
        raise ValueError(f'{text!r} is not like "name", "!name", "name[7:0]" or "{{2\'b0, a, b}}"')
    if found["zeros"]:
        return [None] * int(found["zeros"])
    port = ports.named(found["port"])
    if port is None:
        raise ValueError(f"there is no port {found['port']}; {suggestion(found['port'], ports)}")
    _, bits, right, ascending = ports[port]
    if not bits:
        raise ValueError(f"{port} is not a vector of bits")
    high, low = bits - 1, 0
    if found["left"]:
        indices = int(found["left"]), int(found["right"] or found["left"])
        high, low = (right - index if ascending else index - right for index in indices)
        if not 0 <= low <= high < bits:
            raise ValueError(f"{text} is not within the {bits} bits of {port}, in their order")
    return [Bit(port, index, bool(found["not"])) for index in range(low, high + 1)]
