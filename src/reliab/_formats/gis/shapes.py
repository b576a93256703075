"""Geometries, which are held as GeoJSON's mappings, and their well-known text (WKT)."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeGuard

from reliab._base.errors import InputError

# The link attribute that holds a link's route.
GEOMETRY = "geometry"

Shape = dict[str, Any]

_GEOJSON_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "MultiLineString", "LineString")
_START = re.compile(
    r"(?i)\s*(?:SRID=(?P<system>\d{1,9});\s*)?(?P<kind>MULTILINESTRING|LINESTRING|POINT)\s*+Z?M?\s*(?=\(|EMPTY)"
)
_POINTS = r"\(([^()]*)\)"
_ONE_PART = re.compile(rf"{_POINTS}\s*")
# Not (...)*+, which Python before 3.11.5 lets match half of a part.
_MANY_PARTS = re.compile(rf"\(\s*{_POINTS}(?>(?:\s*,\s*{_POINTS})*)\s*\)\s*")


def is_line(cell: object) -> TypeGuard[Shape]:
    return (
        isinstance(cell, dict)
        and cell.get("type") in ("LineString", "MultiLineString")
        and isinstance(cell.get("coordinates"), (list, tuple))
    )


def is_route(cell: object) -> TypeGuard[Shape]:
    """A line whose every point is sound, for an attribute that no reader has checked."""
    try:
        return is_line(cell) and all(
            math.isfinite(x) and math.isfinite(y) for part in parts_of(cell) for x, y, *_ in part
        )
    except (TypeError, ValueError, OverflowError):
        return False


def is_geojson(thing: object) -> bool:
    kind = thing.get("type") if isinstance(thing, Mapping) else None
    return isinstance(kind, str) and kind in _GEOJSON_TYPES


def geometry_column(columns: Mapping[str, Sequence[Any]]) -> str | None:
    """The first that holds lines as WKT, or geometries as Shapely's objects."""
    for name, cells in columns.items():
        first = next((cell for cell in cells if cell is not None), None)
        if is_line_wkt(first) or hasattr(first, "geom_type"):
            return name
    return None


def line_of(parts: list[Any]) -> Shape | None:
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts} if parts else None


def parts_of(line: Shape) -> list[Any]:
    return [line["coordinates"]] if line["type"] == "LineString" else list(line["coordinates"])


def is_line_wkt(cell: object) -> TypeGuard[str]:
    found = _START.match(cell) if isinstance(cell, str) else None
    return found is not None and found["kind"].upper() != "POINT"


def system_of_wkt(text: str) -> str:
    """The coordinate system that PostGIS puts in front."""
    found = _START.match(text)
    return f"EPSG:{found['system']}" if found and found["system"] else ""


def shape_from_wkt(text: str) -> Shape | None:
    start = _START.match(text)
    if not start:
        raise InputError(f"expected a LINESTRING, a MULTILINESTRING or a POINT, not {text[:40]!r}")
    kind, body = start["kind"].upper(), text[start.end() :]
    if body.strip().upper() == "EMPTY":
        return None
    if not (_MANY_PARTS if kind == "MULTILINESTRING" else _ONE_PART).fullmatch(body):
        raise InputError(
            f"the brackets of this {kind} do not match; is it cut short, or does it need quotes?"
        )
    try:
        parts = [
            [(float(x), float(y)) for x, y, *_ in map(str.split, points.split(","))]
            for points in re.findall(_POINTS, body)
        ]
    except ValueError:
        raise InputError(f"expected points of two or more numbers each in {text[:60]!r}") from None
    return {"type": "Point", "coordinates": parts[0][0]} if kind == "POINT" else line_of(parts)


def wkt_of(line: Shape) -> str:
    parts = ["(" + ", ".join(f"{x} {y}" for x, y, *_ in part) + ")" for part in parts_of(line)]
    return f"LINESTRING {parts[0]}" if len(parts) == 1 else f"MULTILINESTRING ({', '.join(parts)})"
