"""The dashboard's server: Voilà on loopback, serving the shipped notebooks and nothing else."""

import math
import os
import signal
from datetime import UTC, datetime, timedelta
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila

from ..teaching.course import notebook_folder

DASHBOARD = "/voila/render/dashboard.ipynb"
_ORPHAN_TIME = timedelta(minutes=2)
# Voilà's template asks another host for an icon font. Where that host is unreachable, the page would wait.
_LOCAL_STYLES_ONLY = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob:"


class _OwnPython(KernelSpecManager):
    """Ignores the user's registered kernels: only this environment is sure to hold the package."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Reclaiming(AsyncMappingKernelManager):
    """Stops a kernel whose page has gone without saying so, long before it would count as idle."""

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        model = self.kernel_model(kernel_id)
        quiet = datetime.now(UTC) - datetime.fromisoformat(model["last_activity"])
        if not model["connections"] and quiet > _ORPHAN_TIME:
            self.log.info("Reclaiming kernel %s, whose page has gone.", kernel_id)
            await self.shutdown_kernel(kernel_id)
        else:
            await super().cull_kernel_if_idle(kernel_id)


def _set_xsrf_cookie(handler: Any, **_: object) -> None:
    """A closing page asks for its kernel to be stopped, and is refused without this cookie."""
    handler.xsrf_token  # noqa: B018 (reading it sets it)


class _Home(RedirectHandler):
    def initialize(self) -> None:  # type: ignore[override]
        super().initialize(DASHBOARD, permanent=False)


class _Server(Voila):
    def init_handlers(self) -> list[Any]:
        return [("/", _Home), *super().init_handlers()]


def serve(port: int, *, open_browser: bool, idle_minutes: float) -> None:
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
    config.VoilaConfiguration.update(
        file_allowlist=[],
        kernel_spec_manager_class=_OwnPython,
        multi_kernel_manager_class=_Reclaiming,
        prelaunch_hook=_set_xsrf_cookie,
    )
    config.VoilaExecutor.iopub_timeout = 120  # after nbclient's own 4 s, a busy machine's page would stay blank
    idle = math.ceil(60 * idle_minutes)
    config.MappingKernelManager.update(
        cull_idle_timeout=idle, cull_interval=min(30, math.ceil(idle / 4)), cull_connected=True, cull_busy=True
    )
    # A kernel's matrices are small, and a class's worth of spinning BLAS threads would only fight for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    server = _Server.instance(config=config)
    server.initialize([])
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a script's background job starts out ignoring it
    if hasattr(signal, "SIGHUP"):  # closing the terminal stops the kernels too
        signal.signal(signal.SIGHUP, signal.getsignal(signal.SIGTERM))
    server.start()
