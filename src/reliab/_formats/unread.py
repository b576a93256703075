"""Formats that reliab knows and does not read. Many would pass for a table, and give a wrong network."""

import re
from typing import NamedTuple

from reliab._formats.source import Source

_TABLE = "export its links as a CSV table, with a column for each end"
_GRAPHML = "save it as GraphML"
_GIS = "save its lines as GeoPackage or GeoJSON, as QGIS and ogr2ogr do"
_RAW = "export it as PSS/E RAW or as a MATPOWER case"


class Unread(NamedTuple):
    name: str
    remedy: str
    signature: str | bytes | tuple[bytes, ...] = (
        ""  # a pattern near the start of its text, or its first bytes
    )
    suffixes: str = ""


_METIS = Unread("METIS", _TABLE, "", ".metis")
_UNREAD = (
    Unread("OpenDSS", _TABLE, r'(?im)^[ \t]*new +(object=)?"?(line|circuit|transformer)\.', ".dss"),
    Unread("GridLAB-D", _TABLE, r"(?m)^[ \t]*object +\w+(:\d+)? *\{", ".glm"),
    Unread("CIM or CGMES", "convert it with pandapower", r"<rdf:RDF[^>]{0,2000}CIM"),
    Unread("IEEE Common Data Format", _RAW, r"(?m)^BUS DATA FOLLOWS", ".cdf"),
    Unread("UCTE-DEF", "convert it with pandapower", r"(?m)\A##C\b(?s:.*)^##N", ".uct .ucte"),
    Unread("PSLF", _RAW, r"(?m)^bus data +\[", ".epc"),
    Unread("PowerWorld", _RAW, r"(?im)^DATA *\( *(bus|branch) *,", ".aux .pwb"),
    Unread("PowerFactory", _RAW, r"(?m)^\$\$(General|Elm\w+);", ".dgs .pfd"),
    Unread(
        "PSS/E in another form than RAW", _RAW, r'\A\s*\{\s*"network"\s*:\s*\{\s*"caseid"', ".rawx .sav .dyr"
    ),
    Unread("TNTP", _TABLE, r"(?m)^<NUMBER OF (NODES|ZONES)>|^~\s+[Ii]nit[ _]node", ".tntp"),
    Unread("GDF", f"open it in Gephi and {_GRAPHML}", r"(?i)\A\s*nodedef>", ".gdf"),
    Unread("SIF", f"open it in Cytoscape and {_GRAPHML}", "", ".sif"),
    Unread("XGMML", f"open it in Cytoscape and {_GRAPHML}", r"\A\s*<(?s:.{0,2000}?)XGMML", ".xgmml"),
    Unread(
        "Cytoscape's JSON", f"in Cytoscape, {_GRAPHML}", r'\A\s*\{(?s:.{0,2000}?)"elements"\s*:', ".cyjs .cx"
    ),
    Unread("TGF", f"open it in yEd and {_GRAPHML}", "", ".tgf"),
    Unread("Tulip", f"open it in Gephi and {_GRAPHML}", r'\A\s*\(tlp "', ".tlp"),
    Unread("UCINET DL", f"open it in Gephi and {_GRAPHML}", r"(?i)\A\s*dl[\s,]+n[rc]?\s*=?\s*\d", ".dl"),
    Unread("Netdraw VNA", f"open it in Gephi and {_GRAPHML}", r"(?im)^\*(node|tie) data", ".vna"),
    Unread("LEDA", "read it with networkx.read_leda", r"(?m)^LEDA\.GRAPH", ".leda .gw"),
    Unread("LGL", "read it with igraph", "", ".lgl"),
    _METIS,
    Unread("digraph6", "list its arcs with nauty's showg", r"\A>>digraph6<<", ".d6"),
    Unread("TSPLIB", _TABLE, r"(?m)^[ \t]*(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION", ".tsp .hcp"),
    Unread("Mermaid", _TABLE, r"\A\s*(graph|flowchart) +(TB|TD|BT|LR|RL)\b\s*+(?!\{)", ".mmd"),
    Unread("BRITE", _TABLE, r"\A\s*Topology: *\( *\d+ Nodes", ".brite"),
    Unread("Rocketfuel", _TABLE, r"\A\d+ @\S+ .{0,40}-> ", ".cch"),
    Unread("YAML", _TABLE, r"(?m)\A%YAML|^[ \t]*[\w-]+:[ \t]*\n[ \t]*(- |[ \t][\w-]+:(\s|$))", ".yaml .yml"),
    Unread("OpenStreetMap", "make a graph of it with OSMnx", r"<osm[ >]", ".osm .pbf"),
    Unread("Geography Markup Language", _GIS, r"\A\s*<(?s:.{0,2000}?)opengis\.net/gml"),
    Unread("GPX", _GIS, r"<gpx[ >]", ".gpx"),
    Unread("TopoJSON", _GIS, r'"type"\s*:\s*"Topology"', ".topojson"),
    Unread("Esri's JSON", _GIS, r'"geometryType"\s*:\s*"esriGeometry'),
    Unread("a geodatabase", _GIS, "", ".gdb .gdb.zip .mdb"),
    Unread("MapInfo", _GIS, r"(?i)\A\s*(!table\b|version +\d+\s+charset\b)", ".mif"),
    Unread("a CAD drawing", _GIS, r"\A\s*0\n\s*SECTION\n", ".dxf .dwg"),
    Unread("FlatGeobuf", _GIS, b"fgb\3"),
    Unread("a part of a Shapefile", "name the .shp file beside it", "", ".dbf .shx .prj"),
    Unread("NetCDF or HDF5", "in PyPSA, use export_to_csv_folder", (b"\x89HDF", b"CDF\1", b"CDF\2")),
    Unread("MATLAB's binary format", "in MATPOWER, save the case as a .m file", b"MATLAB "),
    Unread("Parquet", "load it with pandas, and pass the DataFrame", b"PAR1\x15"),
    Unread("NumPy's format", "load it with NumPy, and pass the array", b"\x93NUMPY", ".npz"),
    Unread(
        "a pickle, which can run code",
        "if you trust it, load it yourself",
        (b"\x80\2", b"\x80\3", b"\x80\4", b"\x80\5"),
        ".p .pkl .pickle .gpickle",
    ),
    Unread("an OpenDocument sheet", "save it as xlsx or CSV", "", ".ods"),
    Unread("PDF", _TABLE, b"%PDF-"),
    Unread("compressed with bzip2", "unpack it, or use gzip", b"BZh91AY"),
    Unread("compressed with xz", "unpack it, or use gzip", b"\xfd7zXZ"),
)


def refuse_binary(source: Source) -> None:
    for form in _UNREAD:
        if not isinstance(form.signature, str) and source.data.startswith(form.signature):
            _refuse(source, form)


def refuse_by_text(source: Source, head: str) -> None:
    for form in _UNREAD:
        if form.signature and isinstance(form.signature, str) and re.search(form.signature, head):
            _refuse(source, form)


def refuse_by_name(source: Source, name: str) -> None:
    for form in _UNREAD:
        if name.endswith(tuple(form.suffixes.split())):
            _refuse(source, form)


def refuse_swmm(source: Source) -> None:
    """Its sections have the names of EPANET's."""
    if re.search(r"(?im)^[ \t]*(\[CONDUITS\]|FLOW_ROUTING[ \t])", source.text):
        _refuse(source, Unread("SWMM", _TABLE))


def refuse_metis(source: Source) -> None:
    """It has the counts of nodes and links, and then a line for each node that lists its neighbours."""
    text = source.text
    counts = re.match(r"(?>(?:%.*\n)*)[ \t]*(\d{1,9})[ \t]+(\d{1,9})(?:[ \t]+\d+){0,2}[ \t]*\n", text)
    # A triangle is the same as a list of links under their counts.
    if not counts or int(counts[1]) <= 3 or abs(text.count("\n", counts.end()) - int(counts[1])) > 1:
        return
    rows = [row.split() for row in text[counts.end() :].split("\n")]
    arcs = {(str(node), word) for node, row in enumerate(rows, 1) for word in row}
    is_symmetric = len(arcs) == 2 * int(counts[2]) > 0 and all((v, u) in arcs for u, v in arcs)
    if is_symmetric or (source.name.lower().endswith(".graph") and max(map(len, rows)) > 3):
        _refuse(source, _METIS)


def _refuse(source: Source, form: Unread) -> None:
    raise source.error(None, f"this is {form.name}, which reliab does not read; {form.remedy}")
