#!/bin/sh
# For a double click on macOS. Untested.
exec python3 "$(dirname "$0")/launch.py" "$@"
