"""The release's record, so that a twin is set beside it without running it."""

import json
import math
from collections.abc import Sequence
from pathlib import Path

from support.scorecard import scoring
from support.scorecard.fires import VERSION
from support.scorecard.scoring import Judgement

FOLDER = Path(__file__).with_name("records")
MEASURES = (
    scoring.lateness,
    scoring.worst_lateness,
    scoring.median_p10,
    scoring.coverage,
    scoring.any_moment,
    scoring.pinball_loss,
    scoring.wrong_verdicts,
    scoring.jumps,
    scoring.false_alarms,
)
_SAME_FIRE = 0.05  # of the life, by which a change to the model may move a fire that is still compared


def record_of(judgements: Sequence[Judgement]) -> dict:
    """The figures with the kind unknown, and by seed each rupture's life and pinball loss."""
    unknown = [each for each in judgements if each.variant == "unknown"]
    lives = {each.seed: each.fire_life for each in scoring.timed(unknown)}
    return {
        "version": VERSION,
        "figures": {measure.__name__: measure(unknown) for measure in MEASURES},
        "fires": {
            str(seed): [round(life, 1), round(scoring.pinball_loss(e for e in unknown if e.seed == seed), 5)]
            for seed, life in sorted(lives.items())
        },
    }


def write_record(name: str, judgements: Sequence[Judgement]) -> None:
    FOLDER.mkdir(exist_ok=True)
    text = json.dumps(record_of(judgements)).replace("], ", "],\n").replace("}, ", "},\n")
    (FOLDER / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def read_record(name: str) -> dict:
    """The record on that set of seeds, which is empty if there is none of this population."""
    path = FOLDER / f"{name}.json"
    record = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    return record if record.get("version") == VERSION else {"figures": {}, "fires": {}}


def shared_with(record: dict, judgements: Sequence[Judgement]) -> list[Judgement]:
    """The forecasts of those fires that the release was judged on too."""
    lives = {int(seed): life for seed, (life, _) in record["fires"].items()}
    return [
        each
        for each in scoring.timed(judgements)
        if math.isclose(each.fire_life, lives.get(each.seed, math.inf), rel_tol=_SAME_FIRE)
    ]


def pinball_ratio(record: dict, judgements: Sequence[Judgement]) -> float | None:
    """The pinball loss over the release's with the kind unknown, on the fires that both were judged on."""
    if not (shared := shared_with(record, judgements)):
        return None
    return scoring.pinball_loss(shared) / scoring.mean(record["fires"][str(each.seed)][1] for each in shared)
