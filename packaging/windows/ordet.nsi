; A per-user install that needs no administrator. /S installs or uninstalls silently.
Unicode true
!ifdef TARGET
  Target ${TARGET}
!endif
SetCompressor /SOLID lzma
ManifestDPIAware true
RequestExecutionLevel user
Name "OrDet"
OutFile "installer.exe"
InstallDir "$LOCALAPPDATA\Programs\OrDet"

!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\OrDet"
; This folder is on every user's PATH, so a command there needs no change to the PATH itself.
!define COMMANDS "$LOCALAPPDATA\Microsoft\WindowsApps"
!define MUI_ICON "pyinstaller\extras\ordet.ico"
!define MUI_UNICON "pyinstaller\extras\ordet.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\ordetw.exe"
!include MUI2.nsh
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
  IfFileExists "$INSTDIR\ordetw.exe" 0 +2
    RMDir /r "$INSTDIR\_internal" ; an older version's libraries
  SetOutPath "$INSTDIR"
  File /r "frozen\ordet\*.*"
  File /oname=LICENSE.txt "LICENSE"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\OrDet.lnk" "$INSTDIR\ordetw.exe"

  ; The usual folder is named by its variable, because a batch file cannot spell every user's name.
  StrCpy $1 "$INSTDIR"
  StrCmp $1 "$LOCALAPPDATA\Programs\OrDet" 0 +2
    StrCpy $1 "%LOCALAPPDATA%\Programs\OrDet"
  CreateDirectory "${COMMANDS}"
  FileOpen $0 "${COMMANDS}\ordet.cmd" w
  FileWrite $0 '@"$1\ordet.exe" %*$\r$\n'
  FileClose $0

  WriteRegStr HKCU "Software\Classes\.ordet" "" "OrDet.Document"
  WriteRegStr HKCU "Software\Classes\OrDet.Document" "" "OrDet document"
  WriteRegStr HKCU "Software\Classes\OrDet.Document\DefaultIcon" "" "$INSTDIR\ordetw.exe,0"
  WriteRegStr HKCU "Software\Classes\OrDet.Document\shell\open\command" "" '"$INSTDIR\ordetw.exe" "%1"'
  WriteRegStr HKCU "${UNINSTALL}" DisplayName "OrDet"
  WriteRegStr HKCU "${UNINSTALL}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" DisplayIcon "$INSTDIR\ordetw.exe"
  WriteRegStr HKCU "${UNINSTALL}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL}" NoRepair 1
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
SectionEnd

; Only what was installed goes, so a document saved in the program's folder stays.
Section Uninstall
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\ordet.exe"
  Delete "$INSTDIR\ordetw.exe"
  Delete "$INSTDIR\LICENSE.txt"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\OrDet.lnk"
  Delete "${COMMANDS}\ordet.cmd"
  DeleteRegKey HKCU "Software\Classes\.ordet"
  DeleteRegKey HKCU "Software\Classes\OrDet.Document"
  DeleteRegKey HKCU "${UNINSTALL}"
SectionEnd
