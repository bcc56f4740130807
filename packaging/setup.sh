#!/bin/sh
# Makes .venv and installs Qt's system libraries. It is quick and silent when all is in place.
set -eu
cd "$(dirname "$0")/.."

# Each library that Qt loads, with the Debian and Ubuntu package that holds it.
QT_LIBRARIES="
libEGL.so.1:libegl1
libGL.so.1:libgl1
libglib-2.0.so.0:libglib2.0-0
libdbus-1.so.3:libdbus-1-3
libfontconfig.so.1:libfontconfig1
libxkbcommon.so.0:libxkbcommon0
libxkbcommon-x11.so.0:libxkbcommon-x11-0
libX11-xcb.so.1:libx11-xcb1
libxcb-cursor.so.0:libxcb-cursor0
libxcb-icccm.so.4:libxcb-icccm4
libxcb-image.so.0:libxcb-image0
libxcb-keysyms.so.1:libxcb-keysyms1
libxcb-randr.so.0:libxcb-randr0
libxcb-render-util.so.0:libxcb-render-util0
libxcb-shape.so.0:libxcb-shape0
libxcb-xinerama.so.0:libxcb-xinerama0
"

find_python() {
    for candidate in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "fvpy needs Python 3.11 or later. Install it, or name it: make PYTHON=/path/to/python" >&2
    exit 1
}

install_system_libraries() {
    [ "$(uname)" = Linux ] || return 0
    known=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null || true)
    missing="" packages=""
    for pair in $QT_LIBRARIES; do
        case "$known" in
            *"${pair%:*}"*) ;;
            *) missing="$missing ${pair%:*}" packages="$packages ${pair#*:}" ;;
        esac
    done
    if [ -z "$(find /usr/share/fonts -name '*.[ot]tf' 2>/dev/null | head -n 1)" ]; then
        missing="$missing DejaVu-fonts" packages="$packages fonts-dejavu-core"
    fi
    # The command line works without them, so what is missing is named and the set-up goes on.
    if [ -n "$packages" ] && ! sh packaging/apt-install.sh $packages; then
        echo "The window needs these, which are missing:$missing" >&2
    fi
}

make_environment() {
    # An environment holds its own path, so one that was moved must be made again.
    wanted="$(pwd) $(cksum <pyproject.toml)"
    if [ -x .venv/bin/python ] && [ "$(cat .venv/installed 2>/dev/null)" = "$wanted" ]; then
        return
    fi
    python=$(find_python)
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        package=$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')
        if ! sh packaging/apt-install.sh "$package"; then
            echo "$python lacks the venv and ensurepip modules, which the set-up needs." >&2
            exit 1
        fi
    fi
    echo "Installing fvpy and its Python packages in .venv. This takes a minute or two." >&2
    "$python" -m venv --clear .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
    echo "$wanted" >.venv/installed
}

install_system_libraries
make_environment
