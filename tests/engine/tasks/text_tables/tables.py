"""Tables written by astropy, and their values as plain lists."""

import numpy as np
from astropy.io import fits

import fvengine

INF = float("inf")
TENTH = float(np.float32(0.1))
# What `write_every_type` stores, with None for NULL.
EVERY_TYPE = {
    "FLAG": [True, False, None],
    "BITS": [[True, False, True], [False, False, True], [True, True, True]],
    "BYTE": [0, 255, 7],
    "SHORT": [-5, None, 32767],
    "LONG": [2**63 - 1, -(2**63), 2**53 + 1],
    "UNSIGNED": [2**64 - 1, 0, 2**63],
    "SCALED": [10.5, 11.0, 9.5],
    "SINGLE": [TENTH, None, -INF],
    "DOUBLE": [1 / 3, 5e-324, 1.7976931348623157e308],
    "COMPLEX": [1.5 - 2j, None, 1e-20 + 3e30j],
    "TEXT": ['a "b", <c> & d', "", "=1+1"],
    "PAIR": [[1, None], [3, 4], [5, 6]],
    "MATRIX": [[[1.0, 2.0, 3.0], [4.0, 5.0, None]]] * 3,
    "WORDS": [["ab", "c"], ["", "d e"], ["f", "g"]],
    "RAGGED": [[1, 2, 3], [], [4]],
    "STORY": ["once", "", "upon a time"],
}


def write_every_type(path):
    matrix = np.tile([[1, 2, 3], [4, 5, np.nan]], (3, 1, 1))
    column = fits.Column
    hdu = fits.BinTableHDU.from_columns(
        [
            column("FLAG", "B", array=[ord("T"), ord("F"), 0]),
            column("BITS", "3X", array=np.array(EVERY_TYPE["BITS"])),
            column("BYTE", "B", array=EVERY_TYPE["BYTE"]),
            column("SHORT", "I", null=-99, unit="count", array=[-5, -99, 32767]),
            column("LONG", "K", array=EVERY_TYPE["LONG"]),
            column("UNSIGNED", "K", bzero=2**63, array=np.array(EVERY_TYPE["UNSIGNED"], "u8")),
            column("SCALED", "I", array=[1, 2, -1]),
            column("SINGLE", "E", unit="erg/cm**2/s", array=[0.1, np.nan, -INF]),
            column("DOUBLE", "D", array=EVERY_TYPE["DOUBLE"]),
            column("COMPLEX", "M", array=[1.5 - 2j, np.nan, 1e-20 + 3e30j]),
            column("TEXT", "16A", array=EVERY_TYPE["TEXT"]),
            column("PAIR", "2J", null=-1, array=[[1, -1], [3, 4], [5, 6]]),
            column("MATRIX", "6E", dim="(3,2)", array=matrix),
            column("WORDS", "6A", dim="(3,2)", array=np.array(EVERY_TYPE["WORDS"])),
            column("RAGGED", "PJ()", array=[np.array(v, "i4") for v in EVERY_TYPE["RAGGED"]]),
            column("STORY", "PA()", array=np.array(EVERY_TYPE["STORY"], object)),
        ],
        name="EVERY",
    )
    hdu.header["TSCALE"], hdu.header["TZEROE"] = 0.5, 10
    hdu.writeto(path)
    # astropy writes no undefined logical, and would scale the values again.
    content = path.read_bytes().replace(b"TFORM1  = 'B", b"TFORM1  = 'L")
    name = b"TTYPE4  = 'SHORT   '"
    content = content.replace(name.ljust(80), (name + b" / photons & <noise>").ljust(80))
    path.write_bytes(content.replace(b"TSCALE", b"TSCAL7").replace(b"TZEROE", b"TZERO7"))


def table_of(folder, names=None, **columns):
    """A table of those arrays. `names` replace theirs."""
    path = folder / "table.fits"
    records = np.rec.fromarrays(list(map(np.asarray, columns.values())), names=list(columns))
    fits.BinTableHDU(records).writeto(path, overwrite=True)
    table = fvengine.open(path)[1]
    for number, name in enumerate(names or (), 1):
        table = table.set_keyword(f"TTYPE{number}", name)
    return table


def values_of(table):
    return {column.name: plain(table.read(at)) for at, column in enumerate(table.columns)}


def plain(array):
    if array.dtype.kind == "O":
        return [cell if isinstance(cell, str) else plain(cell) for cell in np.ma.getdata(array)]
    return array.tolist()
