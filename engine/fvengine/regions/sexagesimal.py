"""Sky positions as people write them."""


def position_texts(lon: float, lat: float, decimals: int, *, sexagesimal: bool) -> tuple[str, str]:
    """To that many decimals of an arcsecond. A sexagesimal longitude is in hours."""
    if not sexagesimal:
        places = max(decimals + 4, 0)
        return f"{round(lon, places) % 360:.{places}f}", f"{lat:+.{places}f}"
    return hours(lon, decimals + 1), degrees(lat, decimals)


def hours(lon: float, decimals: int) -> str:
    text = _in_sixtieths(lon % 360 / 15, decimals)
    return text.replace("24", "00", 1) if text.startswith("24") else text


def degrees(lat: float, decimals: int) -> str:
    text = _in_sixtieths(abs(lat), decimals)
    return f"{'-' if lat < 0 and text.strip('0:.') else '+'}{text}"


def _in_sixtieths(value: float, decimals: int) -> str:
    decimals = max(decimals, 0)
    seconds, fraction = divmod(round(value * 3600 * 10**decimals), 10**decimals)
    whole = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{whole}.{fraction:0{decimals}}" if decimals else whole
