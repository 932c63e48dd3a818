"""Builds the firmware for an ESP32-C3's instruction set, RV32IMC, and runs it in QEMU."""

import json
import os
import random
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.firmware import COMPONENTS, ESPHOME, ROOT

HERE = Path(__file__).parent
_TIMEOUT_S = 1800
# The host's own files, in whose place board.cpp and runtime.cpp stand.
_REPLACED = re.compile(
    r"components/(host|mdns|network)/|wake_|host_flash|line_host|wire_trace|^main\.cpp"
)
_WRAPPED = (
    *("powf", "malloc", "__addsf3", "__subsf3", "__mulsf3", "__divsf3"),
    *("__udivdi3", "__umoddi3", "__divdi3", "_ZN7esphome5light9LightCall7performEv"),
)
_ABSENT = (
    "HAS_GTHREADS|USE_WCHAR_T|HAVE_TLS|HAVE_LINUX_FUTEX|USE_FLOAT128|USE_C11_UCHAR_CXX11"
    r"|USE_UCHAR_C8RTOMB_MBRTOC8_\w+|HAVE_(AT_)?QUICK_EXIT|HAVE_TIMESPEC_GET|HAVE_UCHAR_H"
)
_OS_DEFINES = """\
#define _GLIBCXX_NUM_CATEGORIES 0
enum { _ISupper = 1, _ISlower = 2, _ISalpha = 4, _ISdigit = 8, _ISxdigit = 16, _ISspace = 32,
       _ISprint = 64, _IScntrl = 128, _ISpunct = 256, _ISblank = 512 };
"""
_LOCALE = """\
#include <clocale>
namespace std {
typedef int *__c_locale;
inline int __convert_from_v(const __c_locale &, char *, int, const char *, ...) { return 0; }
}
"""


def _run(*command: object, env: dict[str, str] | None = None) -> str:
    result = subprocess.run(
        [str(part) for part in command],
        env=os.environ | (env or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=_TIMEOUT_S,
    )
    if result.returncode:
        raise SystemExit(f"{command[0]} failed:\n{result.stdout[-6000:]}")
    return result.stdout.strip()


def _library_flags(folder: Path) -> list[str]:
    """Debian has no libstdc++ for this target, so the host's headers get another configuration."""
    version = _run("g++", "-dumpversion")
    host = Path("/usr/include", _run("g++", "-print-multiarch"), "c++", version)
    (bits := folder / "bits").mkdir()
    config = (host / "bits/c++config.h").read_text()
    config = re.sub(rf".*define _GLIBCXX_({_ABSENT})\b.*", "", config)
    (bits / "c++config.h").write_text(config.replace("EXTERN_TEMPLATE 1", "EXTERN_TEMPLATE -1"))
    (bits / "gthr-default.h").write_text((host / "bits/gthr-single.h").read_text())
    (bits / "os_defines.h").write_text(_OS_DEFINES)
    (bits / "c++locale.h").write_text(_LOCALE)
    # The C headers must follow the C++ ones, which reach them with #include_next.
    picolibc = "/usr/lib/picolibc/riscv64-unknown-elf/include"
    folders = (HERE / "include", folder, f"/usr/include/c++/{version}", host, picolibc)
    return [f"-isystem{each}" for each in folders]


def _generate(folder: Path) -> Path:
    device = folder / "device.yaml"
    source = f'external_components: [{{source: "{COMPONENTS}"}}]\n'
    device.write_text((HERE / "device.yaml").read_text() + source)
    for pixels in (500, 2048):
        ledmap = {"map": random.Random(1).sample(range(pixels), pixels)}
        (folder / f"scrambled_{pixels}.json").write_text(json.dumps(ledmap))
    _run(ESPHOME, "compile", "--only-generate", device, env={"ESPHOME_DATA_DIR": str(folder)})
    generated = folder / "build/c3/src"
    # The host always brings these two, and the model has no network.
    includes = generated / "esphome.h"
    includes.write_text(re.sub(r".*components/(mdns|network)/.*", "", includes.read_text()))
    # So the engine's half of a stream is added by hand, and so is the ESP32's line.
    for pattern in ("engine_stream*", "wire_line_rmt.*"):
        for path in (COMPONENTS / "tm_leds").glob(pattern):
            shutil.copy(path, generated / "esphome/components/tm_leds")
    return generated


def build(folder: Path) -> Path:
    generated = _generate(folder)
    flags = [
        *("-march=rv32imc_zicsr", "-mabi=ilp32", "-std=gnu++20", "-Os", "-fno-exceptions"),
        *("-fno-rtti", "-fno-threadsafe-statics", "-ffunction-sections", "-fdata-sections"),
        *("-ftls-model=local-exec", "-D_GNU_SOURCE", "-DUSE_HOST", f"-I{generated}"),
        *_library_flags(folder),
        f"-I{ROOT / 'tests/native/idf'}",
    ]
    sources = [
        *HERE.glob("*.cpp"),
        *(
            source
            for source in generated.rglob("*.cpp")
            if not _REPLACED.search(str(source.relative_to(generated)))
        ),
    ]

    def compile_(source: Path) -> Path:
        output = folder / f"{source.parent.name}_{source.stem}.o"
        _run("riscv64-unknown-elf-g++", *flags, "-c", source, "-o", output)
        return output

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = list(pool.map(compile_, sources))
    memory = {"flash": 0x80000000, "flash_size": 0x200000, "ram": 0x80200000}
    memory |= {"ram_size": 0x400000, "stack_size": 0x10000}
    # There is no rv32imc library; rv32im has the same instructions, uncompressed.
    _run(
        *("riscv64-unknown-elf-gcc", "-march=rv32im", "-mabi=ilp32", "--specs=picolibc.specs"),
        *("--oslib=semihost", "--crt0=semihost", "-Wl,--gc-sections"),
        *(f"-Wl,--defsym=__{name}={value:#x}" for name, value in memory.items()),
        *(f"-Wl,--wrap={name}" for name in _WRAPPED),
        *(*objects, "-o", folder / "program"),
    )
    return folder / "program"


def run(program: Path) -> str:
    return _run(
        *("qemu-system-riscv32", "-M", "virt", "-cpu", "rv32,f=false,d=false", "-bios", "none"),
        *("-nographic", "-nic", "none", "-monitor", "none", "-serial", "none", "-semihosting"),
        *("-icount", "shift=0", "-kernel", program),
    )
