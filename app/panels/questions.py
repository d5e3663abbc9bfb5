"""A question that must be answered before the work goes on."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox, QWidget

Button = QMessageBox.StandardButton


def ask(parent: QWidget, question: str, answers: dict[Button, str]) -> Button:
    """Show plain text, and buttons with the given texts. The first is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, "Stratal", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    for role, text in answers.items():
        if button := box.addButton(role):
            button.setText(text.replace("&", "&&"))
    box.setDefaultButton(next(iter(answers)))
    answer = Button(box.exec())
    box.deleteLater()
    return answer
