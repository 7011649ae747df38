"""JSON as the store holds it."""

import json
import zlib
from decimal import Decimal
from typing import Any


def pack(data: dict[str, Any]) -> bytes:
    # zlib's checksum also tells a damaged project from a good one, which SQLite alone would not.
    return zlib.compress(json.dumps(data, separators=(",", ":"), default=str).encode(), level=1)


def unpack(blob: bytes) -> Any:
    return json.loads(zlib.decompress(blob), parse_float=Decimal)
