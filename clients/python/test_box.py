"""An example of box tests. With `./framewatch demo` running, try it as it is:

    pytest clients/python

For a real box set FRAMEWATCH_URL and BOX_CHANNEL, and make `press` work its remote control.
"""

import os
import time
from pathlib import Path

import pytest

from framewatch import Framewatch

BOX = os.environ.get("BOX_CHANNEL", "Alps")
TAGS = {"model": "Example", "firmware": os.environ.get("BOX_FIRMWARE", "1.0")}


def press(key: str) -> None:
    """Send the key by infrared, HDMI-CEC or the box's own API."""
    print(f"pressing {key}")


@pytest.fixture(scope="session")
def lab() -> Framewatch:
    client = Framewatch()
    client.import_specification("Example", Path(__file__).with_name("specification.yaml"))
    return client


def test_plays_within_the_specification(lab: Framewatch, tmp_path: Path) -> None:
    run = lab.test(BOX, 3, name="Plays", specification="Example", tags=TAGS)
    run.save_report(tmp_path / "report.html")
    run.require_pass()


def test_play_key_gives_a_stable_picture_within_two_seconds(lab: Framewatch) -> None:
    with lab.watching(BOX, name="Play key", tags=TAGS) as run:
        time.sleep(0.5)
        mark = lab.mark(BOX, "play")
        press("PLAY")
        # For a change of channel add after_break=True, or the old channel would count.
        assert mark.wait("stable", timeout=5).seconds < 2
    run.require_pass()
