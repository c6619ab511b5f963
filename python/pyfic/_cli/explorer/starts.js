// Pictures to start the passes from, as Float32Arrays of grey levels.
/* exported greyStart, noiseStart, imageStart, enlargedStart */
"use strict";

function greyStart(height, width) {
  return new Float32Array(height * width).fill(128);
}

/** The same noise every time, so that going back a pass shows what it showed before. */
function noiseStart(height, width) {
  let state = 1;
  return new Float32Array(height * width).map(() => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state >>> 24;
  });
}

/** The brightness of an image that is cropped to fill the picture, over white where it is clear. */
function imageStart(height, width, image) {
  const context = Object.assign(document.createElement("canvas"), { height, width }).getContext("2d");
  const factor = Math.max(height / image.height, width / image.width);
  const [drawnWidth, drawnHeight] = [factor * image.width, factor * image.height];
  context.fillStyle = "white";
  context.fillRect(0, 0, width, height);
  context.imageSmoothingQuality = "high";
  context.drawImage(image, (width - drawnWidth) / 2, (height - drawnHeight) / 2, drawnWidth, drawnHeight);
  const rgba = context.getImageData(0, 0, width, height).data;
  return new Float32Array(height * width).map(
    (_, k) => 0.299 * rgba[4 * k] + 0.587 * rgba[4 * k + 1] + 0.114 * rgba[4 * k + 2]
  );
}

/** A decoder's picture, with each pixel repeated `zoom` times each way. */
function enlargedStart({ samples, height, width }, zoom) {
  const start = new Float32Array(samples.length * zoom ** 2);
  for (let y = 0, next = 0; y < height * zoom; y++) {
    const line = Math.floor(y / zoom) * width;
    for (let x = 0; x < width * zoom; x++) start[next++] = samples[line + Math.floor(x / zoom)];
  }
  return start;
}
