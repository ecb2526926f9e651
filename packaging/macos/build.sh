# The macOS disk image. Sourced by packaging/build.
# MACOS_IDENTITY signs it; APPLE_ID, APPLE_TEAM_ID and APPLE_PASSWORD also have it notarised.

[ "$(uname -s)" = Darwin ] || { echo "The macOS installer can be built only on macOS." >&2 && exit 1; }
native_python
freeze

mkdir "$work/image"
mv "$work/frozen/OrDet.app" "$work/image"
ln -s /Applications "$work/image/Applications"
if [ -n "${MACOS_IDENTITY:-}" ]; then
  codesign --force --deep --timestamp --options runtime --sign "$MACOS_IDENTITY" "$work/image/OrDet.app"
fi

installer="$root/dist/OrDet-$version-macos.dmg"
hdiutil create -ov -volname OrDet -fs HFS+ -format ULMO -srcfolder "$work/image" "$installer"
if [ -n "${MACOS_IDENTITY:-}" ] && [ -n "${APPLE_ID:-}" ]; then
  codesign --timestamp --sign "$MACOS_IDENTITY" "$installer"
  xcrun notarytool submit "$installer" --apple-id "$APPLE_ID" --team-id "$APPLE_TEAM_ID" --password "$APPLE_PASSWORD" --wait
  xcrun stapler staple "$installer"
fi
