#!/bin/sh
# Usage: create-venv.sh FOLDER [PYTHON]. Without PYTHON, the first suitable one on PATH is used.
set -eu
venv=$1
shift
[ $# -gt 0 ] || set -- python3 python3.11 python3.12 python3.13 python3.14

for python in "$@"; do
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || continue
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        package=$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')
        if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
            echo "$python cannot create a venv. Run: sudo apt-get install $package" >&2
            exit 2
        fi
        sh "$(dirname "$0")/apt-install.sh" "$package"
    fi
    exec "$python" -m venv "$venv"
done
echo "Isophote needs Python 3.11 or later, and none of these is: $*" >&2
echo "Install one, or name it: make PYTHON=/path/to/python3.11 ..." >&2
exit 2
