from support.editing import run
from support.window import dipping_cube

from stratal.app.panels.editing.columns import ColumnsDialog


def test_columns_of_sticks_and_ties_can_be_chosen(user, tmp_path):
    def import_by_columns(what, *roles):
        run(user, f"Import {what} by columns…", tmp_path / "picks.txt")
        (dialog,) = (each for each in user.window.findChildren(ColumnsDialog) if each.isVisible())
        for combo, role in zip(dialog.table.roles, roles, strict=True):
            combo.setCurrentText(role)
        dialog.accept()
        user.settle()

    user.show(dipping_cube())
    (tmp_path / "picks.txt").write_text("7 500 124 306\n7 540 124 320\n")
    run(user, "Import sticks…", tmp_path / "picks.txt")
    assert "choose the columns" in user.window.banner.text
    points = (124, 306, 500), (124, 320, 540)
    import_by_columns("sticks", "Stick", "Z", "Inline", "Crossline")
    assert user.model.project.faults.value.faults[0].sticks[0].points == points
    import_by_columns("ties", "Name", "Z", "Inline", "Crossline")
    assert [tuple(tie) for tie in user.model.project.settings.value.ties] == [("7", points)]
