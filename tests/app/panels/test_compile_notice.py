import threading

from numba.core import event
from support.window import PATIENCE

from stratal.app.model.warm_up import WARM_UP
from stratal.app.panels.compile_notice import CompileNotice


def test_the_warm_up_is_announced_only_if_it_compiles(user, qtbot):
    begin, end = threading.Event(), threading.Event()

    def work(_):
        begin.wait(PATIENCE)
        with event.trigger_event("numba:compile"):
            end.wait(PATIENCE)

    user.model.jobs.start(WARM_UP, "", work)
    label = CompileNotice(user.window).label
    qtbot.wait(250)
    assert not label.isVisible()
    begin.set()
    user.wait_until(label.isVisible)
    end.set()
    user.wait_until(label.isHidden)
