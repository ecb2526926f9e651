# Shell functions that install what is missing. The scripts that source this set $root to the checkout.

QT_PACKAGES=(
  libgl1 libegl1 libgl1-mesa-dri libglx-mesa0 libglib2.0-0 libdbus-1-3 libfontconfig1 fonts-dejavu-core libx11-xcb1
  libxkbcommon-x11-0 libxcb-cursor0 libxcb-glx0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0
  libxcb-render-util0 libxcb-shape0 libxcb-shm0 libxcb-sync1 libxcb-util1 libxcb-xfixes0 libxcb-xkb1
)

# need_system PACKAGE...: install Debian packages, or print the one command that does. Other systems are left alone.
need_system() {
  command -v dpkg-query >/dev/null || return 0
  local name missing=() as_root=() installed
  installed=$(dpkg-query -W -f '${db:Status-Abbrev}${Package}\n' | sed -n 's/^ii //p')
  for name in "$@"; do
    grep -qxF -e "$name" -e "${name}t64" <<<"$installed" || missing+=("$name")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo -n)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 &&
    return 0
  printf 'Some system packages are missing. This installs them:\n  sudo apt-get install %s\n' "${missing[*]}" >&2
  return 1
}

find_python() {
  local name
  for name in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python; do
    "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo "$name" && return 0
  done
  echo "OrDet needs Python 3.11 or newer, with venv. On Debian: sudo apt-get install python3 python3-venv" >&2
  return 1
}

# need_python FOLDER [EXTRA]: a virtual environment with the checkout installed, renewed when the dependencies change.
need_python() {
  local venv=$1 extra=${2:-} python wanted stamp
  stamp="$venv/.installed${extra:+-$extra}"
  wanted="$root $(cat "$root/pyproject.toml" "$root/packaging/constraints.txt" | cksum)"
  [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || return 0
  echo "Installing OrDet's Python packages into $venv" >&2
  if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    python=$(find_python)
    "$python" -c 'import ensurepip' 2>/dev/null || need_system python3-venv
    "$python" -m venv --clear "$venv"
  fi
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
    --constraint "$root/packaging/constraints.txt" --editable "$root${extra:+[$extra]}" >&2
  echo "$wanted" | tee "$stamp" >"$venv/.installed"
}

# OrDet's version.
release() { sed -n 's/^__version__ = "\(.*\)"/\1/p' "$root/ordet/version.py"; }
