"""Draws the style on standard input in MapLibre Native, and writes a PNG to standard output.

usage: native.py WIDTH HEIGHT ZOOM LON LAT
"""

import sys

from pymgl import Map


def main() -> None:
    width, height = map(int, sys.argv[1:3])
    zoom, lon, lat = map(float, sys.argv[3:6])
    drawing = Map(sys.stdin.read(), width, height, 1, lon, lat, zoom)
    sys.stdout.buffer.write(drawing.renderPNG())


if __name__ == "__main__":
    main()
