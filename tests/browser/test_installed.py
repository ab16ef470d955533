"""The wheel, unpacked outside the checkout and run as a user would run it."""

import socket
import subprocess
import sys

import psutil
import pytest

from .driver import PATIENCE, ROOT, Server, View, free_port

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def installed(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    for command in (
        ["hatchling", "build", "--target", "wheel", "--directory", folder],
        [
            "pip",
            "install",
            "--no-deps",
            "--no-index",
            "--find-links",
            folder,
            "--target",
            folder,
            "aba-explorer",
        ],
    ):
        subprocess.run([sys.executable, "-m", *command], cwd=ROOT, check=True, capture_output=True)

    assert (folder / "etc/jupyter/jupyter_server_config.d/aba-explorer.json").exists()

    def start(*arguments, port=None):
        command = [
            folder / "bin/aba-explorer",
            *arguments,
            "--no-browser",
            "--port",
            str(port or free_port()),
        ]
        return Server(*command, PYTHONPATH=str(folder), JUPYTER_CONFIG_PATH=str(folder / "etc/jupyter"))

    return start


def test_the_dashboard_avoids_a_busy_port_and_leaves_no_kernel(page, installed):
    with socket.create_server(("127.0.0.1", 0)) as busy, installed(port=busy.getsockname()[1]) as server:
        assert not server.url.endswith(f":{busy.getsockname()[1]}")
        page.goto(server.url)
        View(page).ready()
        server.wait_for_kernel_starts(2)  # the page's, and the one that is kept warm
        kernel, kernels = server.kernel_of(page), server.kernels()
        assert kernel.cwd() == f"{kernel.environ()['PYTHONPATH']}/explorer/notebooks"
        assert server.stop() == 0
        assert psutil.wait_procs(kernels, PATIENCE)[1] == []


def test_lab_copies_the_notebooks_but_never_over_a_file(installed, tmp_path):
    (tmp_path / "dashboard.ipynb").write_text("mine")
    with installed("lab", tmp_path) as server:
        assert "explorer.serving.extension | extension was successfully loaded" in server.log
        assert "1 already there and kept" in server.log
    assert (tmp_path / "dashboard.ipynb").read_text() == "mine"
    assert {p.name for p in tmp_path.glob("*.ipynb")} == {p.name for p in ROOT.glob("notebooks/*.ipynb")}
