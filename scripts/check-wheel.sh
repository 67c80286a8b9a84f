#!/bin/sh
# Usage: check-wheel.sh PYTHON, from the root of the checkout.
# Install as a stranger would, into a clean venv elsewhere, and use what was installed.
set -eu
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1 NUMBA_CACHE_DIR="$work/kernels"

"$1" -m venv "$work/venv"
cd "$work"
[ ! -d "$checkout/.tools" ] || ln -s "$checkout/.tools" .tools

echo "From a wheel:"
venv/bin/pip wheel --quiet --no-deps --wheel-dir dist "$checkout"
venv/bin/pip install --quiet --constraint "$checkout/constraints.txt" dist/isophote-*.whl
venv/bin/isophote run --out from-wheel
venv/bin/isophote regress --quick --out regress
venv/bin/isophote report --quick --out report
test -s report/index.html
venv/bin/isophote export rtl --out reference
venv/bin/isophote export dpi --out model
test -s reference/benches/golden_decoder_bench.v
test -s model/isophote_dpi.c

if [ ! -e "$checkout/.git" ]; then
    echo "This is no git checkout, so the install from a git URL is not checked."
    exit 0
fi
echo "From a git URL:"
url=$(venv/bin/python -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$checkout")
venv/bin/pip uninstall --quiet --yes isophote
venv/bin/pip install --quiet --no-deps "git+$url"
venv/bin/isophote run --out from-git
venv/bin/isophote regress --quick --block lifting --out regress
diff -r -q from-wheel from-git || {
    echo "The work tree and its last commit give different golden runs; commit first." >&2
    exit 1
}
