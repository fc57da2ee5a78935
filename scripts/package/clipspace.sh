#!/bin/sh
# Starts Clipspace, or runs one of its commands.
app="$(dirname "$(readlink -f "$0")")/clipspace-app"

for argument; do
  case "$argument" in
    inspect | depth | render | flicker | zfight | probe | doctor | help | -h | --help | -V | --version)
      # A command needs no screen.
      [ -n "$DISPLAY$WAYLAND_DISPLAY" ] || set -- --ozone-platform=headless --use-angle=swiftshader "$@"
      # Chromium's log is full of harmless complaints.
      set -- --log-level=3 "$@"
      break
      ;;
  esac
done
# Chromium's sandbox cannot start as root.
[ "$(id -u)" != 0 ] || set -- --no-sandbox "$@"
exec "$app" "$@"
