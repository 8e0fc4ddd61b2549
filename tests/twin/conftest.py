import pytest
from support.fires import MORE_SIGNALS, ONLY_POOL, POOL, burn
from support.plants import SIGNALS, make_plant
from support.watching import skip_looking_ahead

from firetwin.twin.forecast import lookahead


@pytest.fixture(scope="session")
def plant(tmp_path_factory):
    return make_plant(tmp_path_factory.mktemp("plant"))


@pytest.fixture(scope="session")
def no_jets(tmp_path_factory):
    """The same plant, where only a pool fire is credible."""
    return make_plant(tmp_path_factory.mktemp("no-jets"), signals=ONLY_POOL + SIGNALS)


@pytest.fixture(scope="session")
def watched(tmp_path_factory):
    """The same plant, with every signal."""
    return make_plant(tmp_path_factory.mktemp("watched"), signals=MORE_SIGNALS + SIGNALS)


@pytest.fixture(scope="session")
def pool(plant):
    return burn(plant, POOL)


@pytest.fixture
def no_curves(monkeypatch):
    """Saves time where a test does not look at them."""
    monkeypatch.setattr(lookahead, "plot", lambda *_: None)


@pytest.fixture
def tracking_only(monkeypatch):
    """Saves time where a test looks at the present alone."""
    skip_looking_ahead(monkeypatch)
