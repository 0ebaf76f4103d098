# shellcheck shell=bash
# Sourced by scripts/run, scripts/test and .ci/run. Sets $root and $venv.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=${HSATS_PAR_VENV:-$root/.venv}

find_python() {
  local candidate
  for candidate in ${PYTHON:-python3 python3.13 python3.12 python3.11 python}; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$candidate"
      return
    fi
  done
  echo "hsats-par needs Python 3.11 or later. Install it, or set PYTHON to its path." >&2
  return 1
}

# Usage: ensure_environment [EXTRA...]. Installs on first use, and again when pyproject.toml or its place changes.
ensure_environment() {
  local part wanted python extras missing=
  wanted="$root $(cksum <"$root/pyproject.toml")"
  for part in base "$@"; do
    [[ -f $venv/installed-$part && $(<"$venv/installed-$part") == "$wanted" ]] || missing=yes
  done
  [[ $missing ]] || return 0
  echo "Setting up $venv; this happens once." >&2
  if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    python=$(find_python) || exit 1
    "$python" -m venv "$venv" >&2
  fi
  extras=$(IFS=, && echo "$*")
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root${extras:+[$extras]}" >&2
  for part in base "$@"; do
    echo "$wanted" >"$venv/installed-$part"
  done
}
