"""The templates' environment. It escapes everything, so that names and reasons stay text."""

import re
from functools import cache
from urllib.parse import quote

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from firetwin.connectors.readings import format_time
from firetwin.twin.plant.feeds import lacking_parts
from firetwin.twin.vocabulary.fire_kinds import DECLARABLE, DECLARATION_LASTS
from firetwin.twin.vocabulary.forecast import HORIZON
from firetwin.twin.vocabulary.signals import SIGNALS
from firetwin.twin.vocabulary.summary import clock
from firetwin.twin.web.drawing import Outline
from firetwin.twin.web.vessel_summary import AWAITING, PRIORITIES

_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\dT(\d\d:\d\d:\d\d)(?:\.\d+)?Z")
_SIGNALS = {name: signal.spoken for name, signal in SIGNALS.items() if signal.spoken}
_FAULTY_SIGNAL = re.compile(f"(?:^|(?<=; ))({'|'.join(_SIGNALS)})(?= is | has )")


@cache
def templates(*packages: str) -> Environment:
    """The page's own, and those of any further packages."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package) for package in (__package__, *packages)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {
        "AWAITING": AWAITING,
        "DECLARABLE": DECLARABLE,
        "DECLARATION_LASTS": DECLARATION_LASTS,
        "HORIZON": HORIZON,
        "PRIORITIES": PRIORITIES,
        "SIGNALS": SIGNALS,
        "lacking_parts": lacking_parts,
        "outline_of": Outline.of,
    }
    environment.filters |= {
        "clock": clock,
        "percent": lambda share: f"{100 * share:.0f}\u00a0%",
        "segment": lambda name: quote(name, safe=""),
        "sentence": lambda text: text[:1].upper() + text[1:],
        "spoken": _name_signals,
        "time": lambda seconds: _mark_times(format_time(seconds)),
        "times": _mark_times,
    }
    return environment


def _name_signals(text: str) -> str:
    """A fault begins with its signal's key in the plant file, and "fire has failed" would puzzle."""
    return _FAULTY_SIGNAL.sub(lambda found: _SIGNALS[found[1]], text)


def _mark_times(text: str) -> Markup:
    """The browser shows them in its own time zone."""
    return Markup(_ISO_TIME.sub(r'<time datetime="\g<0>">\1 UTC</time>', str(Markup.escape(text))))
