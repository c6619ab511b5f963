// A fractal code: its maps, and where their ranges and domains lie.
/* exported Code, unpack */
"use strict";

/** Returns the typed array whose bytes are `text` in base 64. */
function unpack(text, ArrayType) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

class Code {
  constructor({ integers, floats, labels }, { height, width, removesMean, isometries }) {
    Object.assign(this, { height, width, removesMean, isometries, isIrregular: labels !== null });
    this.columns = {};
    for (const name in integers) this.columns[name] = unpack(integers[name], Int32Array);
    for (const name in floats) this.columns[name] = unpack(floats[name], Float32Array);
    this.count = this.columns.y.length;
    /** Each pixel's row of the maps. */
    this.labels = this.isIrregular ? unpack(labels, Int32Array) : this.labelRectangles();
    this.areas = new Int32Array(this.count);
    this.firstPixels = new Int32Array(this.count);
    this.labels.forEach((row, pixel) => {
      if (this.areas[row]++ === 0) this.firstPixels[row] = pixel;
    });
  }

  labelRectangles() {
    const labels = new Int32Array(this.height * this.width);
    const { y, x, height, width } = this.columns;
    for (let row = 0; row < this.count; row++) {
      for (let line = y[row]; line < y[row] + height[row]; line++) {
        const start = line * this.width + x[row];
        labels.fill(row, start, start + width[row]);
      }
    }
    return labels;
  }

  /** Returns the row of the range that holds a pixel, or -1 outside the picture. */
  rowAt(y, x) {
    const isInside = y >= 0 && y < this.height && x >= 0 && x < this.width;
    return isInside ? this.labels[y * this.width + x] : -1;
  }

  /** Returns a row's map, in a picture `zoom` times as large. */
  map(row, zoom = 1) {
    const { y, x, height, width, isometry, scale, offset, error } = this.columns;
    const transposes = (isometry[row] & 4) !== 0;
    const map = {
      row,
      y: zoom * y[row],
      x: zoom * x[row],
      height: zoom * height[row],
      width: zoom * width[row],
      domainY: zoom * this.columns.domain_y[row],
      domainX: zoom * this.columns.domain_x[row],
      domainHeight: 2 * zoom * (transposes ? width : height)[row],
      domainWidth: 2 * zoom * (transposes ? height : width)[row],
      isometry: isometry[row],
      flipsColumns: (isometry[row] & 1) !== 0,
      flipsRows: (isometry[row] & 2) !== 0,
      transposes,
      scale: scale[row],
      offset: offset[row],
      rmsError: Math.sqrt(error[row] / this.areas[row]),
    };
    map.wraps =
      map.domainY + map.domainHeight > zoom * this.height ||
      map.domainX + map.domainWidth > zoom * this.width;
    return map;
  }

  /**
   * Calls visit(i, j, v, u) for each pixel of a range: (i, j) is its place in the range's box, and
   * (v, u) that of the 2 × 2 pixels that it copies, in the domain's box.
   */
  forEachPixel(row, zoom, visit) {
    const map = this.map(row, zoom);
    for (let i = 0; i < map.height; i++) {
      const line = Math.floor((map.y + i) / zoom) * this.width;
      for (let j = 0; j < map.width; j++) {
        if (this.labels[line + Math.floor((map.x + j) / zoom)] !== row) continue;
        const v = 2 * (map.transposes ? j : i);
        const u = 2 * (map.transposes ? i : j);
        visit(
          i,
          j,
          map.flipsRows ? map.domainHeight - 2 - v : v,
          map.flipsColumns ? map.domainWidth - 2 - u : u
        );
      }
    }
  }

  /** Returns the row of `other` that has this row's range, or -1 if it is cut otherwise there. */
  counterpart(row, other) {
    const match = other.labels[this.firstPixels[row]];
    const isSame = (name) => this.columns[name][row] === other.columns[name][match];
    return ["y", "x", "height", "width"].every(isSame) ? match : -1;
  }

  /** Says how a row compares with `other`: "same", "map" for another map, or "cut". */
  difference(row, other) {
    const match = this.counterpart(row, other);
    if (match < 0) return "cut";
    // A flat map takes nothing from its domain.
    const domain = this.columns.scale[row] === 0 ? [] : ["domain_y", "domain_x", "isometry"];
    const isSame = (name) => this.columns[name][row] === other.columns[name][match];
    return ["scale", "offset", ...domain].every(isSame) ? "same" : "map";
  }

  rows() {
    return Array.from({ length: this.count }, (_, row) => row);
  }
}
