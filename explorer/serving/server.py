"""The dashboard's server: Voilà on loopback, serving the shipped notebooks and nothing else."""

import math
import mimetypes
import os
import signal
import threading
import webbrowser
from typing import Any

from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado import web
from tornado.ioloop import IOLoop
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from ..teaching.course import notebook_folder
from . import DEFAULT_MAX_PAGES
from .kernels import Kernels, OwnPython, PromptClient, pass_query
from .page_handler import OPENING_SECONDS, PageHandler, notice_page

DASHBOARD = "/voila/render/dashboard.ipynb"
_FOREIGN_HOSTS = r"(?!(127\.0\.0\.1|localhost|\[::1\])$).*"
# Voilà's websocket handler takes every binary message for the newer protocol, and never returns from an older one.
_REPLACED = {TornadoVoilaHandler: PageHandler, VoilaKernelWebsocketHandler: KernelWebsocketHandler}
# Python takes these from Windows' registry, where other programs may have set them to text/plain.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}


class _Refusal(web.RequestHandler):
    """A web site can point a name of its own at this computer, and would then be let in as a local visitor."""

    def prepare(self) -> None:
        self.set_status(403)
        self.finish(notice_page("Wrong address", "This server answers only to 127.0.0.1 and localhost."))


class _Server(Voila):
    def init_handlers(self) -> list[Any]:
        self.app.add_handlers(_FOREIGN_HOSTS, [(".*", _Refusal)])
        IOLoop.current().add_callback(self.kernel_manager.keep_one_warm)
        handlers = [(route, _REPLACED.get(kind, kind), *rest) for route, kind, *rest in super().init_handlers()]
        return [("/", web.RedirectHandler, {"url": DASHBOARD, "permanent": False}), *handlers]

    def launch_browser(self) -> None:
        """Voilà would go by way of a temporary file, which a browser installed as a snap may not read."""
        threading.Thread(
            target=webbrowser.open, args=(self.connection_url, self.webbrowser_open_new), daemon=True
        ).start()


def serve(port: int, *, open_browser: bool, idle_minutes: float, max_pages: int = DEFAULT_MAX_PAGES) -> None:
    """Run until Ctrl-C, on the first free port from `port` on."""
    folder = notebook_folder()
    os.chdir(folder)  # Voilà would otherwise run any voila.py in the folder it was started from
    for extension, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, extension)
    config = Config()
    config.Voila.update(
        ip="127.0.0.1",
        port=port,
        root_dir=str(folder),
        open_browser=open_browser,
        tornado_settings={"allow_remote_access": False},
    )
    config.VoilaConfiguration.update(
        allow_template_override="NO",
        file_allowlist=[],
        kernel_spec_manager_class=OwnPython,
        multi_kernel_manager_class=Kernels,
        prelaunch_hook=pass_query,
    )
    config.AsyncKernelManager.client_factory = PromptClient
    idle = math.ceil(60 * idle_minutes)
    config.Kernels.update(
        max_pages=max_pages,
        kernel_info_timeout=OPENING_SECONDS,
        cull_idle_timeout=idle,
        cull_interval=min(30, math.ceil(idle / 4)),
        cull_connected=True,
        cull_busy=True,
    )
    server = _Server.instance(config=config)
    server.initialize([])
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a script's background job starts out ignoring it
    if hasattr(signal, "SIGHUP"):  # closing the terminal stops the kernels too
        signal.signal(signal.SIGHUP, signal.getsignal(signal.SIGTERM))
    server.start()
