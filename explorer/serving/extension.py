"""Has jupyter-server, and so Binder and JupyterHub, serve this package's pages through PageHandler.

Installing the package enables it, by way of `aba-explorer.json`.
"""

from typing import Any

from jupyter_server.utils import url_path_join
from voila.configuration import VoilaConfiguration
from voila.paths import collect_template_paths
from voila.server_extension import load_config_file

from .page_handler import RENDER_ROUTE, PageHandler


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    """Adds our route, which takes precedence over Voilà's because extensions load in alphabetical order."""
    if not server.jpserver_extensions.get("voila.server_extension"):
        return
    voila = VoilaConfiguration(parent=server)
    if own_files := load_config_file():
        voila.update_config(own_files)
    options = {
        "config": server.config,
        "template_paths": collect_template_paths(["voila", "nbconvert"], voila.template),
        "voila_configuration": voila,
    }
    server.web_app.add_handlers(".*$", [(url_path_join(server.base_url, RENDER_ROUTE), PageHandler, options)])
