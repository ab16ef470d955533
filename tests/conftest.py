from pathlib import Path


def pytest_collection_modifyitems(items):
    """The browser tests come last, so that a plain mistake shows within a minute."""
    items.sort(key=lambda item: item.path.parent == Path(__file__).with_name("browser"))
