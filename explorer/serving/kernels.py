"""The kernels of our own server: one kept warm for the next page, and a cap on the rest."""

import asyncio
import os
from contextlib import suppress
from datetime import UTC, datetime
from queue import Empty
from typing import Any

import nbformat
import traitlets
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import HTTPError

_WARM_UP = "import explorer.widgets.dashboard; explorer.widgets.dashboard.warm_up(); del explorer"
_PROMPT_SECONDS = 0.1
_REFILL_SECONDS = 2  # after a page has connected, so that the next kernel does not slow its opening


class OwnPython(KernelSpecManager):
    """Ignores the user's registered kernels: only this environment is sure to hold the package."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class PromptClient(AsyncKernelClient):
    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """A warm kernel answers at once. The usual wait would then listen for 0.2 s, a tenth of a page's opening."""
        self.kernel_info()
        with suppress(Empty):
            await self.get_shell_msg(timeout=_PROMPT_SECONDS)
            await self.get_iopub_msg(timeout=_PROMPT_SECONDS)  # so that channel is connected too
            return
        await super().wait_for_ready(timeout)


def pass_query(handler: Any, notebook: Any, **_: object) -> None:
    """A warm kernel started before its page's address was known."""
    code = f"__import__('os').environ.update(SERVER_SOFTWARE='voila', QUERY_STRING={handler.request.query!r})"
    notebook.cells.insert(0, nbformat.v4.new_code_cell(code))


class Kernels(AsyncMappingKernelManager):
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
            raise HTTPError(
                503,
                f"This server runs at most {self.max_pages} at once, since each needs about 180 MB of memory. "
                "Close one and reload this page, or start aba-explorer with a higher --max-pages.",
            )
        spare = self._spare
        self._spare = None
        self._spare_id = ""
        self._starting += 1
        try:
            if spare is not None:
                kernel_id = await spare
                if kernel_id in self:
                    kernel: Any = self.get_kernel(kernel_id)
                    kernel.last_activity = datetime.now(UTC)  # its wait was not its page's idleness
                    return kernel_id
            return await super().start_kernel(**options)
        finally:
            self._starting -= 1

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        if self._refill:
            self._refill.cancel()
        self._refill = asyncio.get_running_loop().call_later(_REFILL_SECONDS, self.keep_one_warm)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if kernel_id != self._spare_id:
            await super().cull_kernel_if_idle(kernel_id)
