"""The chips' facts, from Titan Micro's datasheets. They stand here and nowhere else."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class PulseTiming:
    """A single-wire bit: a pulse away from the idle level, within a period."""

    zero_ns: int
    one_ns: int
    period_ns: int
    reset_ns: int


@dataclass(frozen=True)
class Chip:
    """Currents are those of one output."""

    name: str
    # What a dark chip draws by itself, on a 5 V supply.
    idle_ua: int
    # What it draws at higher voltages, where VDD is a shunt regulator behind the datasheet's
    # resistor, which passes its full current whether the LEDs are lit or not.
    idle_ua_by_volts: dict[int, int]
    default_ma: int
    min_ma: int
    max_ma: int
    # An output's duty is (byte / full_scale) ** gamma.
    full_scale: int = 255
    gamma: float = 1.0
    first_byte_max: int = 255
    current_from_data: bool = False
    idle_high: bool = False
    # By `speed`, the default first. A DMX chip has none.
    timings: dict[str, PulseTiming] = field(default_factory=dict)


# Pulses are the typical ones and periods the shortest. Resets are 20 us over the shortest.
TM1829 = Chip(
    name="TM1829",
    idle_ua=3000,
    # 100, 750, 1500 and 3900 ohms, down to 5 V.
    idle_ua_by_volts={6: 10_000, 9: 5300, 12: 4700, 24: 4900},
    default_ma=20,
    min_ma=10,
    max_ma=41,
    full_scale=256,
    # 0xFF would make the pixel a current command.
    first_byte_max=254,
    current_from_data=True,
    idle_high=True,
    timings={
        "low": PulseTiming(zero_ns=300, one_ns=800, period_ns=1200, reset_ns=160_000),
        "high": PulseTiming(zero_ns=170, one_ns=450, period_ns=600, reset_ns=160_000),
    },
)
TM1934 = Chip(
    name="TM1934",
    idle_ua=1200,
    # 1500 and 2400 ohms, down to 5.5 V.
    idle_ua_by_volts={12: 4300, 24: 7700},
    default_ma=15,
    min_ma=15,
    max_ma=15,
    timings={"low": PulseTiming(zero_ns=360, one_ns=720, period_ns=1250, reset_ns=220_000)},
)
TM512BCE = Chip(
    name="TM512BCE",
    idle_ua=4000,
    # 750 and 2000 ohms, down to 5.2 V.
    idle_ua_by_volts={12: 9100, 24: 9400},
    default_ma=18,
    min_ma=3,
    max_ma=80,
    gamma=2.2,
)

CHIPS = {chip.name: chip for chip in (TM1829, TM1934, TM512BCE)}

OUTPUTS = 3
# Up to here a supply counts as 5 V, at which the chips' regulators do not conduct.
MAX_UNREGULATED_VOLTS = 5.5

DMX_MIN_BAUD = 200_000
DMX_MAX_BAUD = 1_000_000
DMX_MAX_CHANNEL = 4096
# The chip needs 88, 8, 1024 and 4096 us. The rest is for clock error and other DMX gear.
DMX_BREAK_US = 100
DMX_MARK_AFTER_BREAK_US = 12
DMX_MIN_PACKET_US = 1050
DMX_MIN_BREAK_TO_BREAK_US = 4100
# The chip allows 1 s from break to break. The rest is for a late main loop.
DMX_MAX_REFRESH_MS = 800

REXT_VOLTS = 48
REXT_INTERNAL_OHMS = 400
