"""Our own matplotlib settings, for the thread that draws a view and for no other.

matplotlib has one set of settings for all threads, and a view may draw while the user's cell is plotting. If it changed
them, even for a moment, that plot would get our style, and any `rc_context` would then keep ours for good. So they are
never written. They only answer differently to a thread that is drawing for us.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib

_NOT_STYLE = ("backend", "backend_fallback", "interactive")
_DEFAULTS: Any = matplotlib.rcParamsDefault
_OURS = {name: _DEFAULTS[name] for name in _DEFAULTS if name not in _NOT_STYLE} | {"svg.hashsalt": "aba-explorer"}


class _Thread(threading.local):
    is_drawing = False


_thread = _Thread()


class _SettingsByThread(matplotlib.RcParams):
    def __getitem__(self, name: Any) -> Any:
        return _OURS[name] if _thread.is_drawing and name in _OURS else super().__getitem__(name)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle of the settings must open without this package."""
        return matplotlib.RcParams, (), None, None, iter(dict.items(self))


@contextmanager
def own_style() -> Iterator[None]:
    matplotlib.rcParams.__class__ = _SettingsByThread  # the object itself must stay, since every module has imported it
    was_drawing, _thread.is_drawing = _thread.is_drawing, True
    try:
        yield
    finally:
        _thread.is_drawing = was_drawing
