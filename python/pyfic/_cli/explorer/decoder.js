// Applies a code's maps to a picture, by the rules under "Decoding a code" in docs/format.md.
/* exported Decoder */
"use strict";

const SETTLED_CHANGE = 1 / 256;
const MOST_PASSES = 1000;
const PATIENCE = 16;

class Decoder {
  /** `start` is a Float32Array of grey levels, `zoom` times the code's size; it is overwritten. */
  constructor(code, zoom, start) {
    Object.assign(this, { code, zoom, samples: start, passes: 0, isSettled: false });
    this.height = code.height * zoom;
    this.width = code.width * zoom;
    this.leastChange = 255;
    this.idlePasses = 0;
    this.shrunk = new Float32Array(start.length);
    // Range after range: each pixel, and the corner of the 2 × 2 pixels that it copies.
    this.targets = new Int32Array(start.length);
    this.sources = new Int32Array(start.length);
    let next = 0;
    for (let row = 0; row < code.count; row++) {
      const { y, x, domainY, domainX } = code.map(row, zoom);
      code.forEachPixel(row, zoom, (i, j, v, u) => {
        this.targets[next] = (y + i) * this.width + x + j;
        this.sources[next++] =
          ((domainY + v) % this.height) * this.width + ((domainX + u) % this.width);
      });
    }
  }

  /** Applies every map once. */
  step() {
    this.shrink();
    const change = this.applyMaps();
    this.passes++;
    // Maps that do not contract may never settle, so a run of passes without progress ends too.
    this.idlePasses = change < this.leastChange ? 0 : this.idlePasses + 1;
    this.leastChange = Math.min(this.leastChange, change);
    this.isSettled =
      change <= SETTLED_CHANGE || this.idlePasses >= PATIENCE || this.passes >= MOST_PASSES;
  }

  /** Averages the 2 × 2 pixels at every position, round the borders. */
  shrink() {
    const { samples, shrunk, height, width } = this;
    for (let y = 0; y < height; y++) {
      const upper = y * width;
      const lower = ((y + 1) % height) * width;
      for (let x = 0; x < width; x++) {
        const right = x + 1 < width ? x + 1 : 0;
        shrunk[upper + x] =
          (samples[upper + x] + samples[upper + right] + samples[lower + x] + samples[lower + right]) / 4;
      }
    }
  }

  /** Returns the largest change of a sample. */
  applyMaps() {
    const { code, samples, shrunk, sources, targets } = this;
    let change = 0;
    let first = 0;
    for (let row = 0; row < code.count; row++) {
      const end = first + code.areas[row] * this.zoom ** 2;
      const scale = code.columns.scale[row];
      let sum = 0;
      if (code.removesMean) for (let k = first; k < end; k++) sum += shrunk[sources[k]];
      const offset = code.columns.offset[row] - (scale * sum) / (end - first);
      for (let k = first; k < end; k++) {
        const level = Math.min(Math.max(scale * shrunk[sources[k]] + offset, 0), 255);
        change = Math.max(change, Math.abs(level - samples[targets[k]]));
        samples[targets[k]] = level;
      }
      first = end;
    }
    return change;
  }

  /** Returns the picture at the code's own size, in whole levels, to set against the original. */
  reduced() {
    const { code, samples, zoom } = this;
    const sums = new Float32Array(code.height * code.width);
    for (let y = 0; y < this.height; y++) {
      const line = Math.floor(y / zoom) * code.width;
      for (let x = 0; x < this.width; x++) {
        sums[line + Math.floor(x / zoom)] += samples[y * this.width + x];
      }
    }
    return sums.map((sum) => Math.round(sum / zoom ** 2));
  }
}
