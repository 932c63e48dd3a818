"""A build in which the linker would catch no light call fails, and says why."""

import subprocess

import pytest

# The two that include edge_wrap.h.
SOURCES = ["edge_call.cpp", "edge_effect_light.cpp"]


def core(**keys):
    return {"esphome": {"name": "test", **keys}}


def sdkconfig(**options):
    return {"esp32": {"variant": "esp32", "framework": {"sdkconfig_options": options}}}


@pytest.mark.parametrize(
    ("sections", "fix"),
    [
        (core(build_flags=["-Os", "-flto"]), "'-flto' from 'esphome: build_flags:'"),
        (
            core(platformio_options={"build_flags": "-Os -flto=auto"}),
            "'-flto=auto' from 'esphome: platformio_options: build_flags:'",
        ),
        (
            core(environment_variables={"EXTRA_CXXFLAGS": "-flto"}),
            "'-flto' from 'esphome: environment_variables: EXTRA_CXXFLAGS:'",
        ),
        (
            sdkconfig(CONFIG_COMPILER_LTO_LINKTIME="y"),
            "'CONFIG_COMPILER_LTO_LINKTIME' from 'esp32: framework: sdkconfig_options:'",
        ),
    ],
)
def test_link_time_optimisation_is_refused(esphome, device, sections, fix):
    result = esphome(device({}, **sections))
    assert not result.ok
    assert f"would ignore its light's commands. Remove {fix}" in result.output


def test_options_that_turn_it_off_are_accepted(esphome, device):
    options = {"build_flags": ["-flto", "-flto-partition=none"], "build_unflags": "-flto"}
    sections = core(build_flags=["-flto=2", "-fno-lto"], platformio_options=options)
    result = esphome(device({}, **sections, **sdkconfig(CONFIG_COMPILER_LTO_LINKTIME="n")))
    assert result.ok, result.output


@pytest.fixture
def sources(esphome, device):
    result = esphome(device({}, variant="host"), generate=True)
    assert result.ok, result.output
    return next(result.folder.glob("data/build/*/src"))


def errors_of(sources, *arguments):
    command = ["g++", "-std=gnu++20", "-DUSE_HOST", "-I", sources, *arguments]
    folder = sources / "esphome/components/tm_leds"
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return result.stderr if result.returncode else ""


def test_link_time_optimisation_that_the_yaml_does_not_show_stops_the_link(sources):
    errors = errors_of(sources, "-flto", "-shared", "-fPIC", *SOURCES)
    assert "would ignore their light's commands. Remove -flto" in errors


def test_a_changed_perform_stops_the_compiler(sources):
    header = sources / "esphome/components/light/light_call.h"
    text = header.read_text()
    for declaration, is_caught in (
        ("void perform() noexcept;", True),
        ("void perform(bool now = true);", False),
        ("void perform(); void perform(bool now);", False),
        ("void perform() const;", False),
        ("bool perform();", False),
    ):
        header.write_text(text.replace("void perform();", declaration))
        errors = errors_of(sources, "-fsyntax-only", "edge_wrap.h")
        assert not errors if is_caught else "has changed LightCall::perform()" in errors, errors
