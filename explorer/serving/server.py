"""Our own server: Voilà on loopback, with a warm kernel, serving the shipped notebooks and nothing else."""

import asyncio
import math
import mimetypes
import os
import signal
import threading
import time
import webbrowser
from contextlib import suppress
from datetime import UTC, datetime
from queue import Empty
from typing import Any

import nbformat
import traitlets
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado import web
from tornado.ioloop import IOLoop
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from ..teaching.course import notebook_folder
from . import DEFAULT_MAX_PAGES
from .page_handler import OPENING_SECONDS, PageHandler, notice_page

DASHBOARD = "/voila/render/dashboard.ipynb"
_FOREIGN_HOSTS = r"(?!(127\.0\.0\.1|localhost|\[::1\])$).*"
# Voilà's websocket handler takes every binary message for the newer protocol, and never returns from an older one.
_REPLACED = {TornadoVoilaHandler: PageHandler, VoilaKernelWebsocketHandler: KernelWebsocketHandler}
# Python takes these from Windows' registry, where other programs may have set them to text/plain.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}
_WARM_UP = "import explorer.widgets.dashboard; explorer.widgets.dashboard.warm_up(); del explorer"
# The last comes when the terminal is closed, and Windows lacks it.
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_PROMPT_SECONDS = 0.1
_LAST_START_SECONDS = 10  # so that a start that hangs cannot keep the server from stopping
_REFILL_SECONDS = 2  # after a page has connected, so that the next kernel does not slow its opening


class OwnPython(KernelSpecManager):
    """Offers only this environment's Python as a kernel, since only it is sure to hold the package."""

    @traitlets.default("kernel_dirs")
    def _no_kernel_dirs(self) -> list[str]:
        return []


class PromptClient(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Returns as soon as a warm kernel answers. The usual wait listens for 0.2 s more, a tenth of an opening."""
        self.kernel_info()
        with suppress(Empty):
            await self.get_shell_msg(timeout=_PROMPT_SECONDS)
            await self.get_iopub_msg(timeout=_PROMPT_SECONDS)  # so that channel is connected too
            return
        await super().wait_for_ready(timeout)


def pass_query(handler: Any, notebook: Any, **_: object) -> None:
    """Adds a first cell that sets the page's query string, which a warm kernel started too early to know."""
    code = f"__import__('os').environ.update(SERVER_SOFTWARE='voila', QUERY_STRING={handler.request.query!r})"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(code))


class Kernels(AsyncMappingKernelManager):
    """A kernel manager that keeps one kernel warm for the next page, and runs at most `max_pages` others."""

    max_pages = traitlets.Int(config=True)
    _spare: asyncio.Future[str] | None = None
    _spare_id = ""
    _starting = 0
    _refill: asyncio.TimerHandle | None = None

    def keep_one_warm(self) -> None:
        if self._spare is None:
            self._spare_id = self.new_kernel_id()
            self._spare = asyncio.ensure_future(
                super().start_kernel(
                    kernel_id=self._spare_id,
                    env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                    extra_arguments=[f"--IPKernelApp.exec_lines={_WARM_UP}"],
                )
            )

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        pages = [kernel for kernel in self.list_kernel_ids() if kernel != self._spare_id]
        running = [kernel for kernel in pages if not self.get_kernel(kernel).shutting_down]
        if len(running) + self._starting >= self.max_pages:
            raise web.HTTPError(
                503,
                f"This server runs at most {self.max_pages} at once, since each needs about 180 MB of memory. "
                "Close one and reload this page, or start aba-explorer with a higher --max-pages.",
            )
        spare, self._spare, self._spare_id = self._spare, None, ""
        self._starting += 1
        try:
            if spare is not None:
                kernel_id = await spare
                if kernel_id in self:
                    kernel: Any = self.get_kernel(kernel_id)
                    kernel.last_activity = datetime.now(UTC)  # or its time as the spare would count as idleness
                    return kernel_id
            return await super().start_kernel(**options)
        finally:
            self._starting -= 1

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        if self._refill:
            self._refill.cancel()
        self._refill = asyncio.get_running_loop().call_later(_REFILL_SECONDS, self.keep_one_warm)

    async def finish_starts(self) -> None:
        """Waits for the kernels that are starting, and warms no more. jupyter-server cannot stop a half-started one."""
        if self._refill:
            self._refill.cancel()
        deadline = time.monotonic() + _LAST_START_SECONDS
        while (self._starting or (self._spare and not self._spare.done())) and time.monotonic() < deadline:
            await asyncio.sleep(_PROMPT_SECONDS)

    async def shutdown_all(self, now: bool = True) -> None:  # type: ignore[override]
        """Kills the kernels, which hold nothing to save. One that is still loading would print a traceback if asked."""
        await super().shutdown_all(now)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id != self._spare_id:
            await super().cull_kernel_if_idle(kernel_id)


class _Refusal(web.RequestHandler):
    """Refuses a request under a foreign host name, which guards against DNS rebinding."""

    def prepare(self) -> None:
        self.set_status(403)
        self.finish(notice_page("Wrong address", "This server answers only to 127.0.0.1 and localhost."))


class _Server(Voila):
    def init_handlers(self) -> list[Any]:
        self.app.add_handlers(_FOREIGN_HOSTS, [(".*", _Refusal)])
        IOLoop.current().add_callback(self.kernel_manager.keep_one_warm)
        handlers = [(route, _REPLACED.get(kind, kind), *rest) for route, kind, *rest in super().init_handlers()]
        return [("/", web.RedirectHandler, {"url": DASHBOARD, "permanent": False}), *handlers]

    def stop_soon(self, *_: object) -> None:
        """Handles a signal by stopping the server as soon as no kernel is half started."""
        for number in _STOP_SIGNALS:  # a second one would break off the stopping of the kernels
            signal.signal(number, signal.SIG_IGN)
        loop: Any = IOLoop.current()

        async def stop() -> None:
            await self.kernel_manager.finish_starts()
            loop.stop()

        loop.asyncio_loop.call_soon_threadsafe(loop.add_callback, stop)

    def launch_browser(self) -> None:
        """Opens the address directly. Voilà uses a temporary file, which a browser installed as a snap may not read."""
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
    for number in _STOP_SIGNALS:
        signal.signal(number, server.stop_soon)
    server.start()
