"""Which frames of a picture are drawn in the background, and what they can share."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fvengine import Error
from fvengine.tasks.drawing.layout import Layout
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.imaging.source import Source
from fvengine.tasks.plotting.axes import Viewport
from fvpy.state.jobs import Jobs
from fvpy.views.image.companions import Blink, Marks
from fvpy.views.image.composing import Composition, compose
from fvpy.views.image.display import Display
from fvpy.views.image.region_items import shading_layers
from fvpy.views.image.rendering import Memo, Renderer
from fvpy.widgets.figure.frames import Frames
from fvpy.widgets.figure.scene import Composer, Layer, Scene
from fvpy.widgets.regions.painting import region_layers
from fvpy.widgets.theme import Colours


class Drawing(Frames[Composition]):
    def __init__(
        self,
        jobs: Jobs,
        blink: Blink,
        marks: Marks,
        show: Callable[[Composition], object],
        failed: Callable[[Error], object],
    ) -> None:
        super().__init__(jobs, show, failed)
        self._blink, self._marks = blink, marks
        self._memo, self._coarse_memo, self._blinked_memo = Memo(), Memo(), Memo()
        self._drawn: tuple[Source, Viewport] | None = None

    def draw(self, source: Source, display: Display, view: Viewport) -> None:
        # A change of colours alone is quick, and needs no stand-in.
        is_new, self._drawn = self._drawn != (source, view), (source, view)
        thinned = source.thinned if isinstance(source, EventSource) and is_new else None
        self.request(
            partial(self._maker(source, display, self._memo), view),
            partial(self._maker(thinned, display, self._coarse_memo), view) if thinned else None,
        )

    def draw_draft(self, draft: Source, display: Display, view: Viewport) -> None:
        self.sketch(partial(self._maker(draft, display, self._coarse_memo), view))

    def for_paper(
        self,
        source: Source,
        display: Display,
        layout: Layout,
        visitors: Callable[[], list[Layer]] | None,
        *,
        is_shaded: bool,
    ) -> Composer:
        """Paper has axes, and the regions without their handles."""
        make = self._maker(source, replace(display, has_axes=True), Memo())

        def on_paper(view: Viewport, shades: Colours) -> Scene:
            scene = make(view).scene
            scene.layers += shading_layers(layout, view) if is_shaded else []
            scene.layers += [*(visitors() if visitors else []), *region_layers(layout, view)]
            return scene

        return on_paper

    def _maker(
        self, source: Source, display: Display, memo: Memo
    ) -> Callable[[Viewport], Composition]:
        other, marks = self._blink.other, self._marks.chooser()
        own, second = Renderer(source, display, memo), None
        if other is not None and other.source is not None:
            unlimited = replace(display, low=None, high=None)
            second = Renderer(other.source, unlimited, self._blinked_memo)
        return lambda view: compose(own, view, second, marks() if marks else None)
