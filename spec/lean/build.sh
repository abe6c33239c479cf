#!/bin/bash
# Checks the proofs and their axioms, and builds .lake/build/bin/eclor-verified. If Lean is not in the cache
# folder yet, micromamba installs it there from conda-forge.
set -euo pipefail
cd "$(dirname "$0")"

version=4.33.0
lean=${XDG_CACHE_HOME:-$HOME/.cache}/eclor-ci/lean-$version
if [[ ! -x $lean/bin/lake ]]; then
    command -v micromamba >/dev/null || { echo "error: Lean is installed with micromamba; put that on the PATH" >&2 && exit 2; }
    micromamba create --yes --quiet --prefix "$lean" --override-channels --channel conda-forge "lean4=$version"
fi

# These would let the compiled program differ from the function that the theorems are about.
if grep -rnwE --include='*.lean' --exclude-dir=.lake 'sorry|axiom|native_decide|implemented_by|extern|unsafe|partial|csimp' .; then
    echo "error: the lines above escape the proof" >&2
    exit 1
fi
PATH=$lean/bin:$PATH lake build "$@"
