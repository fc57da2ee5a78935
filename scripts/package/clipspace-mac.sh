#!/bin/sh
# Starts Clipspace, or runs one of its commands. It lies in Contents/Resources/bin, and may be linked to from anywhere.
exec "$(dirname "$(readlink -f "$0")")/../../MacOS/Clipspace" --log-level=3 "$@"
