#!/bin/sh
# Makes each product of examples.tsv that is missing, with the eclor on the path, and checks them all.
# It replaces nothing: a certificate that has been released must stay as it is.
set -u
cd "$(dirname "$0")" || exit
tail -n +2 examples.tsv | while IFS="$(printf '\t')" read -r product code make check; do
    folder=$(dirname "$product")
    [ -e "$product" ] || (cd "$folder" && sh -c "$make" > /dev/null)
    (cd "$folder" && sh -c "$check" > /dev/null)
    [ $? -eq "$code" ] || { echo "$product: the check did not exit $code" >&2; exit 1; }
done
