#!/bin/sh
# Puts the bundle that this script is in into the desktop's menu. Run it again after moving that.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu=${XDG_DATA_HOME:-$HOME/.local/share}/applications
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/outbreaklab.desktop"
    printf 'Exec="%s/outbreaklab" gui %%f\nIcon=%s/outbreaklab.png\n' "$here" "$here"
} > "$menu/outbreaklab.desktop"
echo "Added $menu/outbreaklab.desktop"
