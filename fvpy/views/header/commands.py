"""The commands on cards and checksums."""

from collections.abc import Callable
from functools import partial

from fvengine import HDU
from fvengine.documents.keywords import is_structural
from fvengine.executor import checkpoint
from fvengine.spelling import counted
from fvengine.tasks.verify import checksum_state
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenHdu
from fvpy.views.header.card_form import ask_card
from fvpy.views.header.view import HeaderView
from fvpy.widgets import dialogs
from fvpy.widgets.shell import Shell, hdu_action

_MENU = "Edit/H&eader"
_CARD = "the cursor on a card, in the Header tab"
_MOVABLE_CARD = "the cursor on a card that can move that way, in the Header tab"
Handler = Callable[[HeaderView, OpenHdu], object]


def actions(shell: Shell) -> list[Action]:
    workspace = shell.workspace

    def cursor() -> int | None:
        view = shell.current_view()
        return view.position if isinstance(view, HeaderView) else None

    def is_free(*offsets: int) -> bool:
        """Whether the cards at those distances from the cursor exist and may be changed."""
        at, current = cursor(), workspace.current
        if at is None or current is None:
            return False
        cards = current.hdu.header.cards
        return all(
            0 <= at + by < len(cards) and not (by == 0 and is_structural(cards[at].keyword))
            for by in offsets
        )

    def command(
        name: str, title: str, tip: str, handler: Handler, enabled: Callable[[], bool], needs: str
    ) -> Action:
        return Action(
            f"card.{name}",
            _MENU,
            0,
            title,
            tip,
            lambda: workspace.current and handler(shell.show_view("header"), workspace.current),
            enabled,
            icon=name,
            needs=needs,
        )

    on_hdu = partial(hdu_action, shell, _MENU)

    def verify(target: OpenHdu) -> None:
        work = partial(checksum_state, target.hdu)
        workspace.jobs.submit(
            (target, "checksums"),
            "Verifying the checksums",
            work,
            partial(dialogs.inform, shell.window()),
            workspace.reports.refusal,
        )

    return [
        command(
            "add",
            "&Add a Card…",
            "Add a keyword, COMMENT or HISTORY after the cursor",
            _add,
            lambda: workspace.current is not None,
            needs="an open file",
        ),
        command(
            "edit",
            "&Edit the Card…",
            "Change the card at the cursor",
            _edit,
            lambda: cursor() is not None,
            needs=_CARD,
        ),
        command(
            "delete",
            "&Delete Cards",
            "Delete the marked cards",
            _delete,
            lambda: cursor() is not None,
            needs=_CARD,
        ),
        command(
            "up",
            "Move the Card &Up",
            "Swap with the card above",
            partial(_move, -1),
            partial(is_free, 0, -1),
            needs=_MOVABLE_CARD,
        ),
        command(
            "down",
            "Move the Card Dow&n",
            "Swap with the card below",
            partial(_move, 1),
            partial(is_free, 0, 1),
            needs=_MOVABLE_CARD,
        ),
        on_hdu(
            "checksums.verify",
            1,
            "&Verify Checksums",
            "Test CHECKSUM and DATASUM against this HDU",
            verify,
        ),
        on_hdu(
            "checksums.update",
            1,
            "Update &Checksums",
            "Add CHECKSUM and DATASUM, or put them right",
            lambda target: target.edit("Update checksums", HDU.update_checksums),
        ),
    ]


def _add(view: HeaderView, target: OpenHdu) -> None:
    cards, at = target.hdu.header.cards, view.position
    is_in_structure = at is None or any(
        is_structural(card.keyword) for card in cards[at + 1 : at + 2]
    )
    ask_card(view, target, len(cards) if at is None or is_in_structure else at + 1, None)


def _edit(view: HeaderView, target: OpenHdu) -> None:
    if (at := view.position) is not None:
        ask_card(view, target, at, target.hdu.header.cards[at])


def _delete(view: HeaderView, target: OpenHdu) -> None:
    marked = view.marked
    if not marked:
        return

    def work(hdu: HDU) -> HDU:
        for position in reversed(marked):
            checkpoint()
            hdu = hdu.delete_card(position)
        return hdu

    name = target.hdu.header.cards[marked[0]].keyword if len(marked) == 1 else ""
    target.edit(
        f"Delete {name or counted(len(marked), 'card')}", work, done=lambda: view.go_to(marked[0])
    )


def _move(by: int, view: HeaderView, target: OpenHdu) -> None:
    if (at := view.position) is not None:
        label = f"Move {target.hdu.header.cards[at].keyword or 'a card'}"
        target.edit(label, lambda hdu: hdu.move_card(at, at + by), done=lambda: view.go_to(at + by))
