"""Who can take part in a benchmark: our methods and the peers."""

import re

import click

from benchmarks.solving import peers
from benchmarks.solving.records import Contender
from mrcpsp.solvers import METHODS

PEERS = {"baseline": peers.plain_cp_sat, "pyjobshop": peers.pyjobshop}


def parse_contenders(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> list[Contender]:
    names = "|".join([*METHODS, *PEERS])
    for text in texts:
        if not re.fullmatch(rf"({names})(:\d+(\.\d+)?)?", text):
            raise click.BadParameter(f"{text} is not NAME or NAME:SECONDS, with a NAME out of {names}")
    return [Contender.parse(text) for text in texts]
