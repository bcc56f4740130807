"""The task that makes an image from a table."""

from argparse import Namespace

from fvengine import Error
from fvengine.executor import stage
from fvengine.spelling import counted
from fvengine.tasks.binning import BinRequest, histogram, resolve
from fvengine.tasks.binning.image import image_of
from fvpy.cli.files import Output, open_input
from fvpy.cli.reporting import checked, pointing_into, warn

# The weight and the row filter take the seed and seed + 2, and no two may share their draws.
_SEED_OFFSETS = (1, 3)


def make_image(options: Namespace) -> None:
    output = Output.of(options)
    if output.is_text:
        raise Error(f"An image cannot be written as text. End the name {output.path} in .fits.")
    requests, weight, seed = _requests(options), options.weight, options.seed
    with stage(0, 0.2):
        table = open_input(options.file, seed).filtered()
    for text in [*(request.expr for request in requests), *([] if weight is None else [weight])]:
        checked(table, text)
    bins = []
    for axis, request in enumerate(requests):
        with stage(0.2 + 0.1 * axis, 0.3 + 0.1 * axis), pointing_into(request.expr):
            own_seed = None if seed is None else seed + _SEED_OFFSETS[axis]
            bins.append(resolve(table, request, seed=own_seed))
    statistic = "mean" if options.mean else "sum"
    with stage(0.4, 0.7):
        result = histogram(table, bins, weight=weight, statistic=statistic, seed=seed)
    with stage(0.7, 0.8):
        image = image_of(table, result, weight=weight, statistic=statistic, rows=None)
    with stage(0.8, 1):
        image.save(output.path, overwrite=output.overwrite)
    if result.undrawable:
        cause = "NULL, infinite or not positive" if options.log else "NULL or infinite"
        warn(f"left out as {cause}: {counted(result.undrawable, 'point')}.")
    if result.outside:
        warn(f"left out as beyond the range: {counted(result.outside, 'point')}.")


def _requests(options: Namespace) -> list[BinRequest]:
    texts = [options.xexpr] if options.yexpr is None else [options.xexpr, options.yexpr]
    settings = {"width": options.width, "count": options.count, "range": options.range}
    if options.mean and options.weight is None:
        raise Error("--mean needs a --weight to take the mean of.")
    for_y = [flag for flag, values in settings.items() if len(values) > 1]
    for_y += ["log"] * ("y" in options.log)
    if for_y and len(texts) == 1:
        raise Error(f"--{for_y[0]} has a value for y, but there is no YEXPR.")
    requests = []
    for axis, text in enumerate(texts):
        width, count, ends = (values[axis % len(values)] for values in settings.values())
        low, high = ends or (None, None)
        requests.append(BinRequest(text, width, count, low, high, "xy"[axis] in options.log))
    return requests
