#!/bin/sh
# Installs Debian or Ubuntu packages, and says so first. Fails on any other system.
set -eu

command -v apt-get >/dev/null || exit 1

if [ "$(id -u)" -eq 0 ]; then
    as_root=""
    echo "Installing system packages: $*" >&2
elif command -v sudo >/dev/null; then
    as_root="sudo"
    echo "These system packages are needed, so sudo will be used to install them: $*" >&2
else
    echo "Ask an administrator to run: apt-get install $*" >&2
    exit 1
fi

# One broken source fails the update, though the others may have all that is needed.
$as_root apt-get update -qq >&2 || true
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
