# The Windows installer. Sourced by packaging/build. Releases are built on Windows; on Linux, wine stands in for it.

# With WINDOWS_CERTIFICATE (a .pfx in base64) and WINDOWS_CERTIFICATE_PASSWORD set, sign these files.
sign() {
  [ -n "${WINDOWS_CERTIFICATE:-}" ] || return 0
  local tool
  tool=$(find "/c/Program Files (x86)/Windows Kits/10/bin" -path '*/x64/signtool.exe' | sort | tail -n 1)
  base64 -d <<<"$WINDOWS_CERTIFICATE" >"$work/certificate.pfx"
  "$tool" sign -f "$work/certificate.pfx" -p "$WINDOWS_CERTIFICATE_PASSWORD" -fd SHA256 -td SHA256 -tr http://timestamp.digicert.com "$@"
  rm "$work/certificate.pfx"
}

if [ "$(uname -s)" = Linux ]; then
  . "$root/packaging/windows/wine.sh"
  wine_python
else
  export PATH="$PATH:/c/Program Files (x86)/NSIS"
  command -v makensis >/dev/null || choco install --yes --no-progress nsis
  native_python
fi
freeze
sign "$work"/frozen/ordet/*.exe

installer="$root/dist/OrDet-$version-windows.exe"
cp "$root/packaging/windows/ordet.nsi" "$root/LICENSE" "$work"
(cd "$work" && makensis -V2 -INPUTCHARSET UTF8 -DVERSION="$version" ${NSIS_TARGET:+-DTARGET="$NSIS_TARGET"} ordet.nsi)
mv "$work/installer.exe" "$installer"
sign "$installer"
