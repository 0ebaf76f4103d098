# shellcheck shell=bash
# Sourced by scripts/run, scripts/test and .ci/run. Sets $root and $venv.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=${HSATS_PAR_VENV:-$root/.venv}

# Whether Ray has wheels for this Python. The range is that of requires-python in pyproject.toml.
python_works() {
  "$1" -c '
import platform, sys
intel_mac = sys.platform == "darwin" and platform.machine() != "arm64"
sys.exit(intel_mac or not (3, 11) <= sys.version_info[:2] <= (3, 14))' 2>/dev/null
}

# Road maps need 3.12 or later, so 3.11 comes last. pyenv's shims only run the version that is selected.
find_python() {
  local candidate candidates=(python3.13 python3.12 python3.14)
  for candidate in "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/3.1{3,2,4}.*/bin/python; do
    [[ ! -x $candidate ]] || candidates+=("$candidate")
  done
  candidates+=(python3 python3.11 python)
  [[ -z ${PYTHON:-} ]] || candidates=("$PYTHON")
  for candidate in "${candidates[@]}"; do
    if python_works "$candidate"; then
      echo "$candidate"
      return
    fi
  done
  echo "hsats-par needs Python 3.11 to 3.14 (tried: ${candidates[*]}). Install one, or set PYTHON to its path." >&2
  if [[ $(uname -s) == Darwin ]]; then
    echo "On a Mac it must be a Python for Apple silicon, because Ray is not built for Intel Macs." \
      "On one of those, use a Linux container: see cluster/Dockerfile." >&2
  fi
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
  elif ! python_works "$venv/bin/python"; then
    echo "$venv was made with a Python that Ray does not support. Remove that folder, and try again." >&2
    exit 1
  fi
  extras=$(IFS=, && echo "$*")
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root${extras:+[$extras]}" >&2
  for part in base "$@"; do
    echo "$wanted" >"$venv/installed-$part"
  done
}
