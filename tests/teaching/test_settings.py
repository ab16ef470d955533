import pytest

from explorer import Settings


def test_a_version_1_link_opens_whole():
    link = "v=1&n=21&p=4&signal=-0.5&drift=1,2,0,0,0,-3.5&sigma=1e-09&noise=1/f&trials=1000&seed=8"
    assert Settings.from_query(link) == Settings(21, 4, -0.5, (1, 2, 0, 0, 0, -3.5), 1e-9, "1/f", 1000, 8)


@pytest.mark.parametrize(
    "query",
    [
        "n=1",
        "n=3&p=3",
        "n=nan",
        "sigma=-1",
        "signal=1e300",
        "v=3",
        "n=3&lost=2",
        "lost=0",
        "outliers=3",
        "cycle=1,0",
        "drift_per=hour",
        "junk",
        "n=5&n=6",
        "drift=1,2,3,4,5,6,7",
    ],
)
def test_bad_links_are_refused(query):
    with pytest.raises(ValueError, match=r"\w+ \w+"):
        Settings.from_query(query)
