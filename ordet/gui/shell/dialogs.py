"""The dialogs that stay open beside the window. Each is imported when it is first wanted."""

from PySide6.QtWidgets import QDialog, QWidget

from ordet.gui.state.session import Session


def new_dialog(name: str, session: Session, parent: QWidget) -> QDialog:
    if name == "studies":
        from ordet.gui.tools.studies import StudiesDialog

        return StudiesDialog(parent)
    if name == "assumptions":
        from ordet.gui.input.assumptions import AssumptionsDialog

        return AssumptionsDialog(session, parent)
    if name == "manual":
        from ordet.gui.shell.manual import ManualDialog

        return ManualDialog(parent)
    from ordet.gui.shell.about import AboutDialog

    return AboutDialog(parent)
