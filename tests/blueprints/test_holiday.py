"""Holiday looks, from the sun over London and a calendar to the device."""

from datetime import date, datetime

import pytest
from homeassistant.components.calendar import DATA_COMPONENT, CalendarEntity, CalendarEvent
from homeassistant.components.light import ColorMode, LightEntity, LightEntityFeature
from homeassistant.const import EVENT_CALL_SERVICE, STATE_UNAVAILABLE
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import parse_yaml
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.harness import eventually
from tests.integration.support import (
    BLACK,
    EAVES,
    RED,
    STAIRS,
    becomes,
    has,
    save_playlist,
    turn_off,
    turn_on,
)
from tools.firmware import ROOT

from .home import AUTOMATION, notes

BOTH = [EAVES, STAIRS]
CALENDAR = "calendar.roof"
TURNS = ["Rainbow", "Scan", "Flicker"]


class Diary(CalendarEntity):
    """A calendar that keeps its events in memory."""

    _attr_name = "Roof"
    _attr_should_poll = False

    def __init__(self, events):
        self.broken = False
        self.events = [
            CalendarEvent(self._moment(start), self._moment(end), title)
            for title, start, end in events
        ]

    @staticmethod
    def _moment(text):
        if " " not in text:
            return date.fromisoformat(text)
        return dt_util.as_local(datetime.fromisoformat(text))

    @property
    def event(self):
        coming = (event for event in self.events if event.end_datetime_local > dt_util.now())
        return min(coming, key=lambda event: event.start_datetime_local, default=None)

    async def async_get_events(self, hass, start_date, end_date):
        if self.broken:
            raise HomeAssistantError("Cannot reach the calendar")
        return [
            event
            for event in self.events
            if event.start_datetime_local < end_date and event.end_datetime_local > start_date
        ]


class Porch(LightEntity):
    """A light with looks that the firmware's lights do not list."""

    _attr_name = "Porch"
    _attr_should_poll = False
    _attr_is_on = False
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_features = LightEntityFeature.EFFECT

    def __init__(self, looks):
        self._attr_effect_list = looks
        self._attr_supported_color_modes = {ColorMode.BRIGHTNESS}

    async def async_turn_on(self, effect, brightness):
        self._attr_is_on, self._attr_effect, self._attr_brightness = True, effect, brightness
        self.async_write_ha_state()


@pytest.fixture
def expected_lingering_timers():
    """The Sun integration leaves its polling timer behind."""
    return True


async def automate(home, at="2027-01-14 13:00", events=(), broken=False, latitude=51.5, **inputs):
    hass = home.hass
    await hass.config.async_update(latitude=latitude, longitude=0, time_zone="Europe/London")
    await home.time_is(at)
    for domain in ("sun", "system_log", *(["calendar"] if events else [])):
        assert await async_setup_component(hass, domain, {})
    await hass.async_block_till_done()
    diary = Diary(events)
    diary.broken = broken
    if events:
        await hass.data[DATA_COMPONENT].async_add_entities([diary])
        inputs["calendar"] = CALENDAR
    await home.automate("holiday", **{"lights": BOTH, "fade_seconds": 0} | inputs)
    return diary


async def shows(home, look, lights=BOTH, runs=0):
    """The device reports this look, or is off for None, with nothing left to send."""
    await home.settle()
    for light in lights:
        await becomes(home.hass, light, "on" if look else "off", effect=look)
    await becomes(home.hass, AUTOMATION, current=runs)
    assert all(has(home.hass, light, effect=look) for light in lights)


async def evening(home, day, look):
    await home.time_is("23:00")
    await shows(home, None)
    await home.time_is(f"{day} 22:00")
    await shows(home, look)


def warnings(caplog):
    return [r.getMessage() for r in caplog.records if r.name == "blueprints.tm_leds.holiday"]


async def test_one_call_lights_all_from_dusk_to_bedtime(home, caplog):
    calls = async_capture_events(home.hass, EVENT_CALL_SERVICE)
    await automate(home, everyday_looks=["rAINBOW"], fade_seconds=0.3)
    await home.time_is("16:20")
    await home.stays_dark()
    await home.time_is("16:45")
    await shows(home, "Rainbow")
    await home.wire.until(lambda state: len(set(state.pixels)) > 5)
    await home.time_is("20:00")
    await home.time_is("23:00")
    await home.shows(BLACK)
    sent = [call.data for call in calls if call.data["domain"] == "light"]
    assert [(call["service"], call["service_data"]["entity_id"]) for call in sent] == [
        ("turn_on", BOTH),
        ("turn_off", BOTH),
    ]
    assert not warnings(caplog)


async def test_manuals_holidays_return_each_year_and_run_across_new_year(home):
    section = (ROOT / "docs/blueprints.md").read_text().split("## Holiday looks")[1]
    (example,) = parse_yaml(section.split("```yaml")[1].split("```")[0])
    await automate(home, **example["use_blueprint"]["input"] | {"lights": BOTH})
    for day, look in [
        ("2027-03-28", "Rainbow"),
        ("2027-11-30", "Flicker"),
        ("2027-12-01", "Twinkle"),
        ("2027-12-31", "Fireworks"),
        ("2028-01-06", "Twinkle"),
        ("2028-01-07", "Flicker"),
        ("2028-03-28", "Flicker"),
    ]:
        await evening(home, day, look)


async def test_evening_keeps_its_date_until_a_bedtime_after_midnight(home):
    holiday = {"name": "Eve", "looks": "Fireworks", "first_day": "2020-12-31"}
    events = [("Scan", "2028-01-01", "2028-01-02")]
    await automate(home, "2028-01-01 00:30", events, holidays=[holiday], bedtime="01:00:00")
    await shows(home, "Fireworks")
    await home.time_is("01:00")
    await home.restart()
    await shows(home, None)
    await home.time_is("09:00")
    await home.run_by_hand()
    await shows(home, "Scan")


async def test_events_win_over_dates_while_they_last(home):
    holidays = [
        {
            "name": "Winter",
            "looks": ["Flicker"],
            "first_day": "2027-01-01",
            "last_day": "2027-02-01",
        },
        {"name": "Zoë's day, 9", "looks": ["Pulse"]},
    ]
    events = [
        ("ZOË'S DAY, 9", "2027-01-14", "2027-01-15"),
        ("fireworks", "2027-01-14 20:00", "2027-01-14 21:00"),
        ("Scan", "2027-01-15 19:02", "2027-01-15 19:33"),
    ]
    await automate(home, events=events, holidays=holidays, bedtime="01:00:00")
    for clock, look in [
        ("18:00", "Pulse"),
        ("20:00", "Fireworks"),
        ("21:00", "Pulse"),
        ("00:30", "Pulse"),
        ("01:00", None),
        ("19:00", "Flicker"),
        ("19:02", "Scan"),
        ("19:33", "Flicker"),
    ]:
        await home.time_is(clock)
        await shows(home, look)


async def test_calendar_that_fails_leaves_the_everyday_look_until_it_is_back(home):
    events = [("Scan", "2027-01-14", "2027-01-15")]
    diary = await automate(home, "2027-01-14 18:00", events, broken=True)
    home.lost_commands += 1
    await shows(home, "Twinkle")
    diary.broken = False
    await home.time_is("18:05")
    await shows(home, "Scan")


async def test_unlisted_names_fall_back_and_are_logged_as_they_were_written(home, caplog):
    names = ["1, 2", 'Mum\'s "best", 2', "{% raw %}{{ 1 }}{% endraw %}"]
    holiday = {"name": "Odd", "looks": names, "first_day": "2027-01-14"}
    events = [("{{ 'Scan' }}", "2027-01-14", "2027-01-15")]
    await automate(home, "2027-01-14 18:00", events, holidays=[holiday], lights=[STAIRS])
    await shows(home, "Twinkle", [STAIRS])
    for clock in ("18:30", "19:00"):
        await home.time_is(clock)
        await home.run_by_hand()
        await shows(home, "Twinkle", [STAIRS])
    assert warnings(caplog) == [
        f'{AUTOMATION}: {STAIRS} has no look named "{{{{ \'Scan\' }}}}" or "{name}", '
        'so it shows "Twinkle".'
        for name in [*names[:2], "{{ 1 }}"]
    ]


async def test_any_text_names_a_look_and_only_lights_that_lack_it_fall_back(home):
    names = ["1, 2", "2027", "[True]", 'Mum\'s "best"']
    await home.hass.data["light"].async_add_entities([Porch(names)])
    holiday = {"name": "Odd", "looks": names, "first_day": "2027-01-14"}
    await automate(home, holidays=[holiday], lights=["light.porch", STAIRS])
    for clock, name in zip(("18:00", "18:30", "19:00", "19:30"), names, strict=True):
        await home.time_is(clock)
        await shows(home, name, ["light.porch"])
        await shows(home, "Twinkle", [STAIRS])


async def test_look_fades_in(home):
    await automate(home, "2027-01-14 18:00", everyday_looks=["Rainbow"], fade_seconds=600)
    await shows(home, "Rainbow")
    await home.wire.record(0.2)
    assert max(max(map(max, state.pixels)) for state in home.wire.states) < 10


async def test_light_without_the_everyday_look_shows_its_own_colour(home, caplog):
    await turn_on(home.hass, STAIRS, RED)
    await turn_off(home.hass, STAIRS)
    await automate(home, "2027-01-14 18:00", everyday_looks=["Gone"], lights=[STAIRS])
    await home.shows(RED, 80)
    (warning,) = await eventually(lambda: warnings(caplog))
    assert warning.endswith('no look named "Gone", so it shows its own colour.')


async def test_looks_take_turns_except_on_lights_that_a_person_has_changed(home):
    await automate(home, "2027-01-14 18:00", everyday_looks=TURNS)
    for clock, look in [("18:29", "Rainbow"), ("18:30", "Scan"), ("19:00", "Flicker")]:
        await home.time_is(clock)
        await shows(home, look)
    await turn_on(home.hass, STAIRS, effect="Pulse")
    await home.time_is("19:30")
    await shows(home, "Rainbow", [EAVES])
    await turn_on(home.hass, EAVES, brightness=20)
    await home.time_is("20:00")
    await shows(home, "Rainbow", [EAVES])
    await turn_off(home.hass, EAVES)
    await home.restart()
    await home.time_is("20:30")
    await shows(home, None, [EAVES])
    await shows(home, "Pulse", [STAIRS])
    await home.time_is("23:00")
    await shows(home, None)
    await turn_on(home.hass, BOTH, effect="Pulse")
    await home.restart()
    await home.time_is("18:00")
    await shows(home, "Pulse")


async def test_looks_can_have_an_evening_each(home):
    await automate(home, everyday_looks=TURNS, rotate_minutes=0)
    for day, look in [(14, "Rainbow"), (15, "Scan"), (16, "Flicker")]:
        await home.time_is(f"2027-01-{day} 18:00")
        await shows(home, look)
        await home.time_is("18:30")
        await shows(home, look)
        await home.time_is("23:00")
        await shows(home, None)


@pytest.mark.parametrize(("leave", "come_back"), [("unplug", "plug"), ("shut_down", "start_up")])
async def test_missed_dusk_turn_and_bedtime_are_caught_up(home, leave, come_back):
    holiday = {"name": "Next", "looks": ["Pulse"], "first_day": "2027-01-15"}
    await automate(home, everyday_looks=TURNS, holidays=[holiday])
    for clock, look in [
        ("18:00", "Rainbow"),
        ("18:40", "Scan"),
        ("18:00", "Pulse"),
        ("03:00", None),
    ]:
        await getattr(home, leave)()
        await home.time_is(clock)
        await getattr(home, come_back)()
        await shows(home, look)


async def test_light_that_is_away_alone_joins_later_and_holds_up_no_other(home):
    await automate(home, everyday_looks=TURNS)
    eaves = home.hass.data["light"].get_entity(EAVES)

    async def while_eaves_are_away(*steps):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(eaves, "_async_write_ha_state", lambda: None)
            await home.set(EAVES, STATE_UNAVAILABLE)
            for clock, look in steps:
                await home.time_is(clock)
                await shows(home, look, [STAIRS], runs=1)
            await turn_on(home.hass, STAIRS, effect="Pulse")
        eaves.async_write_ha_state()
        await shows(home, steps[-1][1], [EAVES])
        await shows(home, "Pulse", [STAIRS])

    await while_eaves_are_away(("18:00", "Rainbow"), ("18:30", "Scan"))
    await while_eaves_are_away(("23:00", None))


async def test_look_outlives_a_reboot_and_lost_commands_are_sent_again(home):
    await automate(home, lights=[STAIRS])
    await home.lose_next_command(home.time_is("18:00"))
    await home.wait(seconds=6)
    await shows(home, "Twinkle", [STAIRS])
    await home.reboot_device()
    await shows(home, "Twinkle", [STAIRS])
    await home.lose_next_command(home.time_is("23:00"))
    await home.wait(seconds=6)
    await shows(home, None, [STAIRS])


async def test_dawn_ends_the_evening_and_a_bedtime_before_dusk_leaves_none(home):
    await automate(home, "2027-06-21 23:00", bedtime="07:00:00")
    await shows(home, "Twinkle")
    await home.time_is("05:00")
    await shows(home, None)
    await home.automate("holiday", lights=BOTH, bedtime="21:00:00")
    for clock in ("21:00", "22:30"):
        await home.time_is(clock)
        await shows(home, None)


async def test_polar_night_begins_the_evening_at_noon(home):
    await automate(home, "2027-01-14 11:00", latitude=78.2)
    await shows(home, None)
    await home.time_is("12:00")
    await shows(home, "Twinkle")


async def test_saving_it_after_dark_shows_the_look_each_time(home):
    await turn_on(home.hass, STAIRS, RED)
    await automate(home, "2027-01-14 18:00", everyday_looks=["Rainbow"])
    await shows(home, "Rainbow")
    await turn_off(home.hass, BOTH)
    await home.wait(seconds=10)
    await home.hass.services.async_call("automation", "reload", blocking=True)
    await shows(home, None)
    await save_playlist(home.hass, TURNS)
    await home.automate("holiday", lights=BOTH, everyday_saved_looks=["December"], fade_seconds=0)
    await shows(home, "December")
    assert notes(home.hass) == ""


async def test_dates_and_times_are_taken_as_they_are_typed(home):
    holidays = [
        {
            "name": "Advent",
            "saved_looks": ["Scan"],
            "first_day": "01.12.2026",
            "last_day": "24 Dec",
        },
        {"name": "Spooky", "looks": ["Fire"], "first_day": "2026-10-31", "last_day": "2026-10-25"},
    ]
    await automate(home, holidays=holidays, everyday_looks=TURNS[::2], rotate_minutes=0.5)
    assert notes(home.hass) == "Spooky ends before it begins, so its dates are swapped."
    await shows(home, None)
    for day, look in [("2027-10-26", "Fire"), ("2027-12-02", "Scan"), ("2027-12-25", "Rainbow")]:
        await evening(home, day, look)
    await home.time_is("22:01")
    await shows(home, "Flicker")


async def test_mistakes_are_told_on_saving(home):
    holidays = [{"name": "Xmas", "looks": ["Chrismas"], "first_day": "soon"}, {"name": "Bare"}]
    await automate(home, "2027-01-14 23:30", holidays=holidays)
    for told in (
        '"soon" in Xmas is not a date',
        'called "Chrismas"',
        "Bare has no look",
        "bedtime",
    ):
        assert told in notes(home.hass)
    assert home.commands == []
