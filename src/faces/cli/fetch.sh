# shellcheck shell=bash
# The work of `edas fetch`, which holds this text and gives it to bash.
# arguments: FOLDER FROM [PATH ORIGIN SHA256]...      (FROM is empty, an address or a folder)
set -euo pipefail
folder=${1%/} from=${2%/}
shift 2

require() {
  command -v "$1" >/dev/null && return
  echo "error: edas fetch needs $1, which is not installed. Install it, and try again." >&2
  exit 1
}

# macOS and the BSDs have the second.
checksum=(sha256sum)
if ! command -v sha256sum >/dev/null && command -v shasum >/dev/null; then
  checksum=(shasum -a 256)
fi
require "${checksum[0]}"
require gzip

has_checksum() { [[ -f $1 && $(gzip -cdf <"$1" 2>/dev/null | "${checksum[@]}") == "$2 "* ]]; }

# Lists where a file may be. Other data sets, such as Fashion-MNIST, use the same names as MNIST.
# usage: places PATH ORIGIN
places() {
  local name=${1##*/}
  if [[ -z $from ]]; then
    printf '%s\0' "$2/$name"
  elif [[ $from == *://* ]]; then
    [[ $1 == "$name" ]] || printf '%s\0' "$from/$1"
    printf '%s\0' "$from/$name"
  else
    find -L "$from" -type f -name "$name" -print0
  fi
}

# usage: copy PLACE TARGET
copy() {
  if [[ $1 == /* ]]; then
    cat "$1" >"$2"
  else
    require curl
    curl --fail --silent --show-error --location --connect-timeout 30 --output "$2" "$1" </dev/null
  fi
}

# Takes the first place that has the right content, and otherwise sets `fault`.
# usage: obtain PATH ORIGIN SHA256 TARGET
obtain() {
  local place source=${from:-$2} name=${1##*/}
  fault="cannot get $name from $source. Name a mirror or a folder with --from."
  while IFS= read -r -d '' place; do
    copy "$place" "$4" || continue
    has_checksum "$4" "$3" && return
    fault="$name from $source has the wrong checksum. Name another source with --from."
  done < <(places "$1" "$2")
  return 1
}

partial=
trap 'rm -f "$partial"' EXIT
status=0
complain() {
  echo "error: $*" >&2
  status=1
}

while (($# > 0)); do
  path=$1 origin=$2 sum=$3
  shift 3
  target=$folder/$path
  partial=$target.edas-partial
  mkdir -p "${target%/*}"
  if has_checksum "$target" "$sum"; then
    echo "$target is there already."
  elif [[ -e $target ]]; then
    complain "$target is not the public file, and was left as it is. Move it, and try again."
  elif ! obtain "$path" "$origin" "$sum" "$partial"; then
    complain "$fault"
  else
    mv "$partial" "$target"
    echo "Fetched $target."
  fi
  rm -f "$partial"
done
exit $status
