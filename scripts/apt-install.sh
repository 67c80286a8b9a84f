#!/bin/sh
# Install Debian packages. Needs root.
set -eu
export DEBIAN_FRONTEND=noninteractive
echo "Installing $* with apt"
apt-get update -qq || echo "apt-get update failed; trying the lists that are here" >&2
apt-get install -qq --yes --no-install-recommends -o DPkg::Lock::Timeout=120 "$@" >/dev/null
