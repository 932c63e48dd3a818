"""Models of the three chips, written from their datasheets. They share no code with the product.

    chips = TM1829(pixels=30, order="BRG")
    for edges in Reader(path).read():
        for state in chips.feed(edges):  # Raises WireError on anything a chip would not accept.
            print(state.time_ns, state.pixels, state.draw_ma)

`python -m tests.models --help` does the same for any VCD file.
"""

from .base import Chips, Frame, State, WireError
from .tm512bce import TM512BCE
from .tm1829 import TM1829
from .tm1934 import TM1934
from .vcd import Reader, VcdError

__all__ = [
    "TM512BCE",
    "TM1829",
    "TM1934",
    "Chips",
    "Frame",
    "Reader",
    "State",
    "VcdError",
    "WireError",
]
