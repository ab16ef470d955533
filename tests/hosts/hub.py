"""A real JupyterHub on loopback, which lets anyone in with any password."""

import os
import shutil
import signal
import sys
from pathlib import Path

from ..browser.driver import PATIENCE, ROOT, Server, free_port

NODE_MODULES = Path(__file__).with_name("node_modules")
USERS = ("lecturer", "student")


class Hub(Server):
    stop_signal = signal.SIGTERM
    announcement = r"JupyterHub is now running at (http://127.0.0.1:\d+)"

    def __init__(self, folder):
        for user in USERS:
            shutil.copytree(ROOT / "notebooks", folder / user / "notebooks")
        settings = {
            "JupyterHub.bind_url": f"http://127.0.0.1:{free_port()}",
            "JupyterHub.hub_bind_url": f"http://127.0.0.1:{free_port()}",
            "ConfigurableHTTPProxy.api_url": f"http://127.0.0.1:{free_port()}",
            "JupyterHub.authenticator_class": "dummy",
            "Authenticator.allow_all": True,
            "JupyterHub.spawner_class": "simple",
            "SimpleLocalProcessSpawner.home_dir_template": f"{folder}/{{username}}",
            "Spawner.ip": "127.0.0.1",
            "Spawner.args": ["--allow-root", "--LabApp.news_url=None"],
            "Spawner.env_keep": ["PATH", "LANG"],
            "Spawner.http_timeout": int(PATIENCE),
            "Spawner.start_timeout": int(PATIENCE),
        }
        config = folder / "jupyterhub_config.py"
        config.write_text("".join(f"c.{name} = {value!r}\n" for name, value in settings.items()))
        path = os.pathsep.join([str(Path(sys.executable).parent), str(NODE_MODULES / ".bin"), os.environ["PATH"]])
        super().__init__(sys.executable, "-m", "jupyterhub", "-f", config, PATH=path)
        self.notebooks = "/hub/user-redirect/voila/render/notebooks/{}?"


def log_in(page, address, user):
    page.goto(address)
    for name, text in (("username", user), ("password", "any")):
        page.locator(f"input[name={name}]").click()
        page.keyboard.type(text)
    page.keyboard.press("Enter")
