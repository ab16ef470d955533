"""The dashboard's server: Voilà on loopback, serving the shipped notebooks and nothing else."""

import os
import signal
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from .notebook_files import notebook_folder

DASHBOARD = "/voila/render/dashboard.ipynb"
# Voilà's template asks another host for an icon font. Where that host is unreachable, the page would wait.
_LOCAL_STYLES_ONLY = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob:"


class _OwnPython(KernelSpecManager):
    """Ignores the user's registered kernels: only this environment is sure to hold the package."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Home(RedirectHandler):
    def initialize(self) -> None:  # type: ignore[override]
        super().initialize(DASHBOARD, permanent=False)


class _Server(Voila):
    def init_handlers(self) -> list[Any]:
        return [("/", _Home), *super().init_handlers()]


def serve(port: int, *, open_browser: bool) -> None:
    """Run until Ctrl-C, on the first free port from `port` on."""
    folder = notebook_folder()
    os.chdir(folder)  # Voilà would otherwise run any voila.py in the folder it was started from
    config = Config()
    config.Voila.update(
        ip="127.0.0.1",
        port=port,
        root_dir=str(folder),
        open_browser=open_browser,
        tornado_settings={"headers": {"Content-Security-Policy": _LOCAL_STYLES_ONLY}},
    )
    config.VoilaConfiguration.update(file_allowlist=[], kernel_spec_manager_class=_OwnPython)
    server = _Server.instance(config=config)
    server.initialize([])
    if hasattr(signal, "SIGHUP"):  # closing the terminal stops the kernels too
        signal.signal(signal.SIGHUP, signal.getsignal(signal.SIGTERM))
    server.start()
