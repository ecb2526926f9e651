"""Under wine 8, Qt aborts when it asks for the desktop's theme.

Only a build made under wine holds this hook.
"""

import ctypes
import sys

if sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"):
    from PySide6.QtGui import QGuiApplication

    QGuiApplication.setDesktopSettingsAware(False)
