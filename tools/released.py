"""The releases that users have, from git's history."""

import io
import subprocess
import tarfile
import tempfile
from contextlib import suppress
from pathlib import Path

from tools.firmware import ROOT

# 0.1 and 0.2: one for each protocol.
FIRST, SECOND = COMMITS = "4ebb8c6", "8639d1f"


def tree(commit: str = FIRST) -> Path:
    folder = ROOT / ".build/released" / commit
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(unpacked := tempfile.mkdtemp(dir=folder.parent), filter="data")
        # Another process may have been quicker.
        with suppress(OSError):
            Path(unpacked).rename(folder)
    return folder


def firmware(text: str, commit: str = FIRST) -> str:
    """Return YAML that is built with the released component: ESPHome takes the last source."""
    source = tree(commit) / "esphome_components"
    return f'{text}\nexternal_components: [{{source: "{source}"}}]\n'
