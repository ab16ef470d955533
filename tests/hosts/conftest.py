from ..browser.conftest import browser, page  # noqa: F401
