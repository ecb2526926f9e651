# The Debian package. Sourced by packaging/build.

need_system binutils xz-utils libwayland-client0 libwayland-cursor0 libwayland-egl1 "${QT_PACKAGES[@]}"
native_python
freeze

tree="$work/tree"
mkdir -p "$tree/DEBIAN" "$tree/opt" "$tree/usr/bin"
mv "$work/frozen/ordet" "$tree/opt/ordet"
find "$tree/opt/ordet" -type f \( -name 'libpython*' -o -path '*/lib-dynload/*' \) -exec strip --strip-unneeded {} +
find "$tree/opt/ordet" -xtype l -delete
ln -s /opt/ordet/ordet "$tree/usr/bin/ordet"
install -Dm644 "$root/packaging/linux/ordet.desktop" "$tree/usr/share/applications/ordet.desktop"
install -Dm644 "$root/packaging/linux/ordet.xml" "$tree/usr/share/mime/packages/ordet.xml"
install -Dm644 "$root/resources/icon.svg" "$tree/usr/share/icons/hicolor/scalable/apps/ordet.svg"
install -Dm644 "$root/resources/icon.png" "$tree/usr/share/icons/hicolor/512x512/apps/ordet.png"
cat "$root/resources/CREDITS.txt" "$extras/LICENCES.txt" | install -Dm644 /dev/stdin "$tree/usr/share/doc/ordet/copyright"
chmod -R u+rwX,go+rX,go-w "$tree"

# The package of every library that the bundle links against and does not hold. Ubuntu's t64 names provide the plain ones.
linked_packages() {
  local library path
  find "$tree/opt/ordet" -type f \( -name '*.so*' -o -name ordet \) -exec objdump -p {} + 2>/dev/null |
    awk '$1 == "NEEDED" { print $2 }' | sort -u | grep -vxFf <(find "$tree/opt/ordet" -printf '%f\n') |
    while read -r library; do
      path=$(PATH="$PATH:/sbin" ldconfig -p | awk -v name="$library" '$1 == name && /x86-64/ && !seen++ { print $NF }')
      [ -n "$path" ] || { echo "The bundle needs $library, which this system lacks." >&2 && exit 1; }
      dpkg-query -S "*/x86_64-linux-gnu/$library" | cut -d: -f1 | sed 's/t64$//'
    done | sort -u | grep -vx libc6
}
linked=$(linked_packages)

cat >"$tree/DEBIAN/control" <<CONTROL
Package: ordet
Version: $version
Architecture: amd64
Section: science
Priority: optional
Maintainer: The OrDet contributors
Installed-Size: $(du -sk "$tree" | cut -f1)
Depends: libc6 (>= $(getconf GNU_LIBC_VERSION | cut -d' ' -f2)), $(printf '%s, ' $linked)libgl1-mesa-dri, fonts-dejavu-core, hicolor-icon-theme, shared-mime-info
Description: orbit determination from observations of a satellite or an asteroid
 OrDet turns radar, RA/Dec and az/el observations into an orbit. It shows
 every method side by side, every orbit that fits and how far to trust each.
CONTROL
installer="$root/dist/ordet_${version}_amd64.deb"
dpkg-deb --root-owner-group -Zxz --build "$tree" "$installer"
