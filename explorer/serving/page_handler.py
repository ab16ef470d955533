"""Serves a notebook that uses this package as a Voilà page, the same way on every host."""

import asyncio
import copy
import re
import time
from functools import partial
from html import escape
from http import HTTPStatus
from pathlib import Path
from typing import Any

from jupyter_core.utils import ensure_async
from nbformat.v4 import new_markdown_cell
from tornado import web
from voila.paths import collect_template_paths
from voila.tornado.handler import TornadoVoilaHandler

from ..teaching.course import LESSONS, PAPER, SHORT_TITLES
from ..wording.document import LOOK

RENDER_ROUTE = "/voila/render/(.*)"
OPENING_SECONDS = 300  # a class that arrives at once on shared cores can need minutes
ORPHAN_SECONDS = 120  # for which a kernel outlives its page's connection
_USES_PACKAGE = re.compile(r"^\s*(from|import) explorer\b", re.MULTILINE)
_EXERCISE_TAG, _LATER_TAG = "in-code", "later"
_LATER = "from explorer.widgets.later import Later as _Later\n_Later({!r}, globals())"
# The folders of the template and of the files that it includes.
_PACKAGE = Path(__file__).parents[1]
_FOLDERS = [str(folder) for folder in (_PACKAGE / "serving/template", _PACKAGE / "widgets/static", LOOK.parent)]
_COURSE = {"explorer.ipynb", *(name for name, *_ in (*LESSONS, PAPER))}
_watchers: set[asyncio.Task[None]] = set()  # the event loop holds tasks only weakly


def notice_page(title: str, text: str) -> str:
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width">'
        '<body style="font: 17px/1.5 sans-serif; max-width: 36em; margin: 15vh auto; padding: 0 1em">'
        f"<h1>{escape(title)}</h1><p>{escape(text)}</p></body></html>"
    )


def _prepare(hosts_hook: Any, handler: Any, notebook: Any, **context: Any) -> Any:
    """Adapts a notebook to be a page, and then runs the host's own prelaunch hook.

    Exercises in code are left out, since a page has no editor. A notebook that is about its code shows it. The cells
    of a lesson that are tagged `later` are put off until the page is open.
    """
    # These lie beside the dashboard, and get its header and look. A page of the user's own keeps theirs.
    name = handler.request.path.rpartition("/")[2]
    notebook.metadata["aba_course"] = name in _COURSE
    files = [file for file, *_ in LESSONS]
    strip = [(file, title, file == name) for file, title in zip(files, SHORT_TITLES, strict=True)]
    notebook.metadata["aba_strip"] = strip if name in files else []
    cells = []
    for cell in notebook.cells:
        if _EXERCISE_TAG in cell.metadata.get("tags", ()):
            continue
        if cell.cell_type == "code" and notebook.metadata.get("shows_code"):
            cells.append(new_markdown_cell(f"```python\n{cell.source}\n```"))
        if _LATER_TAG in cell.metadata.get("tags", ()) and notebook.metadata["aba_course"]:
            cell.source = _LATER.format(cell.source)
        cells.append(cell)
    notebook.cells = cells
    return hosts_hook(handler, notebook=notebook, **context) if hosts_hook else notebook


class _PageKernel:
    """Wraps the host's kernel manager for one page, and stops that page's kernel if the page vanishes."""

    def __init__(self, manager: Any) -> None:
        self._manager = manager
        self.is_opening = True
        self.is_abandoned = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._manager, name)

    async def start_kernel(self, *, env: dict[str, str], **options: Any) -> str:
        # A kernel's matrices are small, and a class's worth of spinning BLAS threads would only fight for the cores.
        kernel_id = await ensure_async(self._manager.start_kernel(env={"OPENBLAS_NUM_THREADS": "1"} | env, **options))
        self._manager.add_restart_callback(kernel_id, self.give_up_opening)
        watcher = asyncio.create_task(self._watch(kernel_id))
        _watchers.add(watcher)
        watcher.add_done_callback(_watchers.discard)
        return str(kernel_id)

    def give_up_opening(self) -> None:
        """Abandons a page that is still opening, because its visitor has left or its kernel has been restarted."""
        if self.is_opening:
            self.is_abandoned = True

    async def _watch(self, kernel_id: str) -> None:
        seen = time.monotonic()
        while kernel_id in self._manager:
            if self.is_opening or self._manager.kernel_model(kernel_id)["connections"]:
                seen = time.monotonic()
            elif self.is_abandoned or time.monotonic() - seen > ORPHAN_SECONDS:
                self._manager.log.info("Reclaiming kernel %s, whose page has gone.", kernel_id)
                await ensure_async(self._manager.shutdown_kernel(kernel_id))
                return
            await asyncio.sleep(1)


class PageHandler(TornadoVoilaHandler):
    """Renders a notebook that imports this package with our template. Others are served as the host set them up."""

    _kernel: _PageKernel | None = None
    page_config_hook: Any

    @property
    def kernel_manager(self) -> Any:
        return self._kernel or super().kernel_manager

    async def _is_ours(self, path: str) -> bool:
        if not path.endswith(".ipynb"):
            return False
        cells = (await ensure_async(self.contents_manager.get(path)))["content"]["cells"]
        return any(cell["cell_type"] == "code" and _USES_PACKAGE.search(cell["source"]) for cell in cells)

    def _configure(self) -> None:
        self.xsrf_token  # noqa: B018 (reading it sets the cookie, without which a closing page cannot stop its kernel)
        self.template_paths = [*_FOLDERS, *collect_template_paths(["voila", "nbconvert"], "lab")]
        self.voila_configuration: Any = copy.copy(self.voila_configuration)
        self.voila_configuration.allow_template_override = "NO"
        self.voila_configuration.template = "lab"
        self.voila_configuration.http_keep_alive_timeout = 1  # and so how often `get` can give up
        self.voila_configuration.prelaunch_hook = partial(_prepare, self.voila_configuration.prelaunch_hook)
        self._hosts_hook = self.page_config_hook
        self.page_config_hook = self._with_hub
        self.traitlet_config: Any = copy.deepcopy(self.traitlet_config)
        # By default a cell's output is dropped without a word after 4 s, which leaves the page blank.
        self.traitlet_config.VoilaExecutor.update(
            iopub_timeout=OPENING_SECONDS, raise_on_iopub_timeout=True, startup_timeout=OPENING_SECONDS
        )

    def _with_hub(self, page_config: dict[str, Any], **context: Any) -> dict[str, Any]:
        """Tells the page where its JupyterHub is, under the names that JupyterLab uses."""
        if self._hosts_hook:
            page_config = self._hosts_hook(page_config, **context)
        if hub := getattr(self.settings.get("identity_provider"), "hub_auth", None):
            return page_config | {"hubHost": hub.hub_host, "hubPrefix": hub.hub_prefix}
        return page_config

    @web.authenticated
    async def get(self, path: str = "") -> None:
        if not await self._is_ours(path):
            await super().get(path)
            return
        self._configure()
        self._kernel = kernel = _PageKernel(self.kernel_manager)
        deadline = time.monotonic() + OPENING_SECONDS
        try:
            async for html in self.get_generator(path):
                if kernel.is_abandoned or time.monotonic() > deadline:
                    kernel.is_abandoned = True
                    break  # the page ends unfinished, and its script says so
                self.write(html)
                self.flush()
        finally:
            kernel.is_opening = False

    def on_connection_close(self) -> None:
        if self._kernel:
            self._kernel.give_up_opening()

    def write_error(self, status_code: int, **details: Any) -> None:
        error = details.get("exc_info", (None, None))[1]
        if status_code == HTTPStatus.SERVICE_UNAVAILABLE and isinstance(error, web.HTTPError):
            self.finish(notice_page("Too many pages are open", str(error.log_message)))
        else:
            super().write_error(status_code, **details)
