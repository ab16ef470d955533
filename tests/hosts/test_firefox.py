import json
import os
import shutil
import subprocess
from pathlib import Path

from explorer.teaching.course import LESSONS

from ..browser.driver import PATIENCE, explorer_server


def test_our_own_server():
    firefox = os.environ.get("ABA_FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    assert firefox, "Firefox is not installed; put it on PATH or name it in ABA_FIREFOX"
    with explorer_server() as server:
        script, addresses = Path(__file__).with_name("firefox.mjs"), (server.url, server.address(LESSONS[0][0]))
        printed = subprocess.check_output(["node", script, firefox, str(PATIENCE), *addresses])
    pages = json.loads(printed)
    assert len(pages) == len(addresses)
    for seen in pages:
        assert "N = 25, p = 3" in seen["typed"] and seen["changed"] == [True] * 6
        assert "N = 25, p = 4" in seen["stepped"]
