"""The flaws of a file, including those that show only when its data are read."""

from fvengine.documents.document import Document
from fvengine.documents.hdu import HDU
from fvengine.embedded.faults import DefinitionError
from fvengine.executor import stage
from fvengine.fits.flaws import malformed_checksums
from fvengine.fits.header import text_of
from fvengine.fits.units import Unit
from fvengine.fits.write import stored_sums
from fvengine.spelling import listed
from fvengine.tasks.embedded.reading import function_of, function_tables

_KEYWORDS = ("CHECKSUM", "DATASUM")


def verify(document: Document) -> list[str]:
    """The document's notices, the checksums that are wrong, and faulty FUNCTION tables."""
    units = [hdu._unit for hdu in document]
    sizes = [1 if unit.stored is None else len(unit.stored) for unit in units]
    found, total, done = document.notices, sum(sizes), 0
    for index, (unit, size) in enumerate(zip(units, sizes, strict=True)):
        with stage(done / total, (done + size) / total):
            found += [f"HDU {index}: {notice}" for notice in _wrong_checksums(unit)]
        done += size
    for table in function_tables(document):
        try:
            function_of(table)
        except DefinitionError as fault:
            found.append(f"HDU {table.index}: {fault}")
    return found


def checksum_state(hdu: HDU) -> str:
    """A short sentence about the checksums of an HDU."""
    unit = hdu._unit
    present = [keyword for keyword in _KEYWORDS if keyword in unit.header]
    if not present:
        return "This HDU has no checksums."
    if unit.stored is None:
        return "The checksums will be brought up to date when the file is saved."
    if unit.missing:
        return "The checksums cannot be checked, because the file was cut short."
    faults = [*malformed_checksums(unit.header).values(), *_wrong_checksums(unit)]
    return " ".join(faults) or f"{listed(present)} {'are' if present[1:] else 'is'} right."


def _wrong_checksums(unit: Unit) -> list[str]:
    malformed = malformed_checksums(unit.header)
    checked = [name for name in _KEYWORDS if name in unit.header and name not in malformed]
    if unit.stored is None or unit.missing or not checked:
        return []
    data, whole = stored_sums(unit)
    wrong = []
    if "CHECKSUM" in checked and not whole.balances:
        wrong.append("CHECKSUM is wrong: the HDU changed after that checksum was written.")
    if "DATASUM" in checked and int(text_of(unit.header, "DATASUM")) != data.value:
        wrong.append("DATASUM is wrong: the data changed after that checksum was written.")
    return wrong
