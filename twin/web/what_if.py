"""The API's what-if, with its answer put into words."""

import threading
import time
from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, HTTPException
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field

from firetwin.connectors.readings import format_time
from firetwin.models.errors import ModelError
from firetwin.twin.forecast.whatif import WhatIf
from firetwin.twin.live.messages import Message
from firetwin.twin.vocabulary.forecast import HORIZON, Outlook, Quality
from firetwin.twin.vocabulary.summary import clock
from firetwin.twin.web.api import find
from firetwin.twin.web.plant_summary import Summariser
from firetwin.twin.web.vessel_summary import VesselSummary

_MOST_AT_ONCE = 4  # each holds one of the server's threads, which commands need too
_BUSY = "the twin is busy with live forecasts and other what-ifs; try again in a few seconds"
_VERDICTS = {True: "is adequate", False: "is NOT adequate", None: "cannot be judged"}


class Plan(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True)

    blowdown_after: Annotated[
        float | None, Field(description="Seconds; null leaves the valves as they are")
    ] = None
    deluge: bool = False
    fire_factor: Annotated[float, Field(description="Times the estimated heat flux")] = 1.0


def what_if_routes(summariser: Summariser) -> APIRouter:
    router, room = APIRouter(), threading.Semaphore(_MOST_AT_ONCE)

    @router.post("/vessels/{vessel}/what-if", response_model=Message)
    def what_if(vessel: str, plan: Plan) -> JSONResponse:
        """The forecast under a plan. It alters nothing, and so needs only the right to view."""
        summary = find(summariser, vessel)
        if not (summary.forecast and summary.outlook.present):
            raise HTTPException(409, f"{vessel} has no forecast to start from")
        if not (summary.is_current(time.time()) and room.acquire(blocking=False)):
            raise HTTPException(429, _BUSY, {"Retry-After": "2"})
        try:
            outlook = summariser.service.what_if(vessel, WhatIf(**plan.model_dump()))
        except TimeoutError:
            raise HTTPException(429, _BUSY, {"Retry-After": "2"}) from None
        except ModelError as error:
            raise HTTPException(409, str(error)) from None
        finally:
            room.release()
        words = {"summary": _headline(outlook), "detail": " ".join(_details(outlook, plan, summary))}
        curves = outlook.curves and asdict(outlook.curves)
        # It may have started from a later forecast than this, so its times err on the early side.
        start = format_time(summary.forecast.time)
        return JSONResponse({**words, "time": start, **outlook.to_message(), "curves": curves})

    return router


def _headline(outlook: Outlook) -> str:
    times, horizon = outlook.time_to_rupture, f"{HORIZON / 60:g} min"
    if times is None:
        return "No forecast could be made: do not take that for safe."
    if times.p10 is None:
        return f"Rupture {'unlikely' if outlook.rupture_probability else 'not foreseen'} within {horizon}."
    median = f"over {horizon}" if times.p50 is None else clock(times.p50)
    return (
        f"It may rupture {'at any moment' if times.p10 < 1 else f'in {clock(times.p10)}'} (median {median})."
    )


def _details(outlook: Outlook, plan: Plan, summary: VesselSummary) -> Iterator[str]:
    verdict, valve = _VERDICTS[outlook.blowdown.adequate], outlook.present and outlook.present.bdv_open
    if valve:
        yield f"Blowdown is already under way, and {verdict}."
    elif plan.blowdown_after is not None:
        yield f"This blowdown {verdict}."
    elif valve is False:
        yield f"That is with the valve shut. Blowdown, if started now, {verdict}."
    if outlook.members.failed:
        yield f"{outlook.members.failed} of the model's runs failed, and count as ruptures."
    if summary.forecast and summary.forecast.quality != Quality.GOOD:
        yield f"It starts from a {summary.forecast.quality} forecast: see its notes."
    if plan.deluge:
        yield "Deluge is credited with weakening a pool fire, but not its hot spot, and not a jet."
    if not summary.is_burning:
        yield f"All this is {summary.premise}."
