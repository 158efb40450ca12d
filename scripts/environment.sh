# Sourced by the other scripts. `use_environment EXTRAS` installs the checkout into a virtual environment,
# unless that is up to date, and puts it first on the PATH.
cd "$(dirname "${BASH_SOURCE[0]}")/.."

use_environment() {
    local folder="${MODALSAT_ENVIRONMENT:-.venv}" sources
    sources=$(find native modalsat/parser/grammars CMakeLists.txt pyproject.toml -type f ! -name '*.pyc' | sort | xargs cat | cksum)
    local stamp="$folder/built-$1" wanted="$sources ${MODALSAT_WERROR:-} ${MODALSAT_SANITIZE:-}"
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        echo "Building modalsat in $folder, which takes a minute or two..." >&2
        [ -x "$folder/bin/pip" ] || "${PYTHON:-python3}" -m venv "$folder"
        "$folder/bin/pip" install --quiet --disable-pip-version-check --editable ".${1:+[$1]}" >&2
        echo "$wanted" > "$stamp"
    fi
    PATH="$(cd "$folder/bin" && pwd):$PATH"
}
