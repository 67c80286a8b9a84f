#!/bin/sh
# Get Icarus Verilog if it is missing: with apt as root, or else unpacked under .tools, where
# `isophote regress` looks for it.
set -eu
unpacked=.tools/iverilog

give_up() {
    cat >&2 <<END
$1
Install Icarus Verilog 11 or later, then run make again:
    Debian, Ubuntu   sudo apt-get install iverilog
    Fedora, RHEL     sudo dnf install iverilog
    macOS            brew install icarus-verilog
END
    exit 2
}

if { command -v iverilog && command -v vvp; } >/dev/null || [ -x "$unpacked/usr/bin/vvp" ]; then
    exit 0
fi
command -v apt-get >/dev/null || give_up "iverilog is not on PATH."
if [ "$(id -u)" = 0 ]; then
    sh "$(dirname "$0")/apt-install.sh" iverilog || give_up "apt could not install iverilog."
    exit 0
fi

echo "Unpacking the iverilog package into $unpacked"
mkdir -p .tools
work=$(mktemp -d "$PWD/.tools/download.XXXXXX")
trap 'rm -rf "$work"' EXIT

private_apt() {  # for a system whose own package lists are missing or stale
    apt-get -qq -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" "$@"
}

(
    cd "$work"
    apt-get -qq download iverilog 2>/dev/null && exit
    mkdir -p lists/partial cache/archives/partial
    private_apt update 2>/dev/null || true
    private_apt download iverilog
) || give_up "The iverilog package could not be downloaded."
dpkg -x "$work"/iverilog_*.deb "$work/root"
"$work/root/usr/bin/vvp" -V >/dev/null 2>&1 || give_up "The unpacked vvp lacks a system library."
rm -rf "$unpacked"
mv "$work/root" "$unpacked"
