"""Action fields as people type them, and as templates render them."""

from datetime import timedelta

import probatio
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.tm_leds import values

from .support import BLUE, GREEN, RED

ORANGE = (255, 136, 0)
colors = values.colors(1, 8)
seconds = values.milliseconds(0, 3_600_000)
pixel = values.whole_number(0)


@pytest.mark.parametrize(
    "typed",
    [
        [255, 136, 0],
        (255.0, "136", " 0 "),
        "#ff8800",
        " #FF8800\r\n",
        "#F80",
        "ff8800",
        "0xFF8800",
        "255,136,0",
        "[255, 136, 0]",
        "(255.0, 136, 0)",
        "rgb(255, 136, 0)",
    ],
)
def test_a_colour_has_many_spellings(typed):
    assert values.color(typed) == ORANGE
    assert colors(typed) == colors([typed]) == [ORANGE]


@pytest.mark.parametrize("typed", ["darkorange", "Dark Orange", "dark_orange", "dark-orange"])
def test_a_colours_name_ignores_case_and_spaces(typed):
    assert values.color(typed) == (255, 140, 0)


@pytest.mark.parametrize(
    ("validator", "typed", "expected"),
    [
        (colors, "red, #00ff00,blue", [RED, GREEN, BLUE]),
        (colors, ["red", "lime", "blue"], [RED, GREEN, BLUE]),
        (colors, ["000000", "000001", "000002"], [(0, 0, 0), (0, 0, 1), (0, 0, 2)]),
        *((values.milliamps, typed, 29) for typed in (29, 29.0, "29", "29 mA", "29MA", "0.029A")),
        *((values.percent, typed, 7.5) for typed in (7.5, "7.5", " 7.50 %", "+7.5%")),
        *((seconds, typed, 90_000) for typed in (90, 90.0, "90", "90 s", "1.5min", "00:01:30")),
        (seconds, {"minutes": 1, "seconds": 30}, 90_000),
        (seconds, timedelta(seconds=90), 90_000),
        (seconds, "250 ms", 250),
        (seconds, 0.1, 100),
        *((pixel, typed, 12) for typed in (12, 12.0, "12", " 12.0\n")),
    ],
)
def test_a_value_is_read_as_it_was_meant(validator, typed, expected):
    assert validator(typed) == expected


@pytest.mark.parametrize(
    ("validator", "typed", "complaint"),
    [
        (colors, [None], "# starts a comment"),
        (colors, None, "# starts a comment"),
        (colors, [], "1 to 8 colours, not 0"),
        (colors, ["red"] * 9, "1 to 8 colours, not 9"),
        (colors, [[255, 0]], "is not a colour"),
        (colors, [255, 0, 0, 0], "is not a colour"),
        (colors, [256, 0, 0], "from 0 to 255"),
        (colors, [0.5, 0.5, 1], "whole number"),
        (values.color, 123456, "is not a colour"),
        (values.color, "100", "is not a colour"),
        (values.color, "#ff88", "is not a colour"),
        (values.milliamps, 0.02, "whole number of mA"),
        (values.milliamps, "20 V", "whole number of mA"),
        (values.milliamps, True, "whole number of mA"),
        (values.percent, 100.1, "from 0 to 100"),
        (values.percent, float("nan"), "from 0 to 100"),
        (values.percent, "unavailable", "'unavailable' is not a percentage"),
        (values.percent, "7,5", "'7,5' is not a percentage"),
        (seconds, -1, "from 0 to 3600 seconds"),
        (seconds, "2h", "from 0 to 3600 seconds"),
        (seconds, "1:x", "from 0 to 3600 seconds"),
        (seconds, {"days": 1e300}, "from 0 to 3600 seconds"),
        (pixel, -1, "whole number from 0"),
        (pixel, 1.5, "whole number from 0"),
    ],
)
def test_a_doubtful_value_is_refused_with_its_cause(validator, typed, complaint):
    with pytest.raises(probatio.Invalid, match=complaint):
        validator(typed)


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.floats() | st.text("0129.,:#%-+ amsfx[]()é"),
        lambda items: (
            st.lists(items, max_size=4)
            | st.dictionaries(st.sampled_from(["days", "seconds", "x"]), items)
        ),
    )
)
def test_anything_is_either_refused_or_within_its_limits(typed):
    for validator, is_valid in [
        (colors, lambda result: all(len(bytes(color)) == 3 for color in result)),
        (seconds, lambda result: type(result) is int and 0 <= result <= 3_600_000),
        (pixel, lambda result: type(result) is int and result >= 0),
        (values.milliamps, lambda result: type(result) is int),
        (values.percent, lambda result: 0 <= result <= 100),
    ]:
        try:
            result = validator(typed)
        except probatio.Invalid:
            continue
        assert is_valid(result)
