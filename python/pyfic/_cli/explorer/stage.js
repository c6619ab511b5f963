// Draws the picture, and over it the partition, the differences and the chosen map.
/* exported byId, paint, greyOf, heatOf, drawPartition, drawDifferences, drawMarks */
"use strict";

const byId = (id) => document.getElementById(id);

// The legend in page.css and page.html has the same colours and the same greatest error.
const HEAT_STOPS = [[12, 10, 30], [156, 42, 100], [245, 140, 40], [255, 250, 200]];
const HOTTEST_ERROR = 32;

const GREYS = Array.from({ length: 256 }, (_, level) => [level, level, level]);
const HEATS = GREYS.map((_, error) => {
  const place = Math.min(error / HOTTEST_ERROR, 1) * (HEAT_STOPS.length - 1);
  const [cool, warm] = [HEAT_STOPS[Math.floor(place)], HEAT_STOPS[Math.ceil(place)]];
  return cool.map((value, channel) => value + (warm[channel] - value) * (place % 1));
});
const greyOf = (level) => GREYS[Math.round(level)];
const heatOf = (error) => HEATS[Math.abs(error)];

/** Fills a canvas with the colours of `values`. NaN stays clear. */
function paint(canvas, values, width, colourOf) {
  const image = new ImageData(width, values.length / width);
  const rgba = image.data;
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    const colour = colourOf(values[k]);
    rgba[4 * k] = colour[0];
    rgba[4 * k + 1] = colour[1];
    rgba[4 * k + 2] = colour[2];
    rgba[4 * k + 3] = 255;
  }
  Object.assign(canvas, { width, height: image.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
}

/** Returns a range's border as SVG path data; without `isWhole`, only its top and left sides. */
function borderOf(code, row, isWhole) {
  const { y, x, height, width } = code.map(row);
  if (!code.isIrregular) return `M${x} ${y + height}V${y}h${width}${isWhole ? `v${height}z` : ""}`;
  let path = "";
  code.forEachPixel(row, 1, (i, j) => {
    const [top, left] = [y + i, x + j];
    if (code.rowAt(top - 1, left) !== row) path += `M${left} ${top}h1`;
    if (code.rowAt(top, left - 1) !== row) path += `M${left} ${top}v1`;
    if (isWhole && code.rowAt(top + 1, left) !== row) path += `M${left} ${top + 1}h1`;
    if (isWhole && code.rowAt(top, left + 1) !== row) path += `M${left + 1} ${top}v1`;
  });
  return path;
}

/** Returns a range's pixels as SVG path data, to be filled. */
function areaOf(code, row) {
  if (!code.isIrregular) return borderOf(code, row, true);
  const { y, x } = code.map(row);
  let path = "";
  code.forEachPixel(row, 1, (i, j) => (path += `M${x + j} ${y + i}h1v1h-1z`));
  return path;
}

function drawPartition(code, isShown) {
  const rows = isShown ? code.rows() : [];
  byId("partition").setAttribute("d", rows.map((row) => borderOf(code, row, false)).join(""));
}

function drawDifferences(code, exact, isShown) {
  const paths = { map: "", cut: "" };
  for (const row of isShown ? code.rows() : []) {
    const difference = code.difference(row, exact);
    if (difference !== "same") paths[difference] += areaOf(code, row);
  }
  byId("other-maps").setAttribute("d", paths.map);
  byId("other-cuts").setAttribute("d", paths.cut);
}

/** Returns a domain's outline: its range's, through the map backwards, once for each wrap. */
function domainOutlines(code, row) {
  const map = code.map(row);
  if (map.scale === 0) return [];
  const border = borderOf(code, row, true);
  const across = map.flipsColumns ? -2 : 2;
  const down = map.flipsRows ? -2 : 2;
  const turn = map.transposes ? [0, down, across, 0] : [across, 0, 0, down];
  const outlines = [];
  for (let top = map.domainY; top + map.domainHeight > 0; top -= code.height) {
    for (let left = map.domainX; left + map.domainWidth > 0; left -= code.width) {
      const corner = [
        left + (map.flipsColumns ? map.domainWidth : 0),
        top + (map.flipsRows ? map.domainHeight : 0),
      ];
      const outline = byId("range").cloneNode();
      outline.removeAttribute("id");
      outline.setAttribute("d", border);
      outline.setAttribute("transform", `matrix(${turn},${corner}) translate(${-map.x},${-map.y})`);
      outlines.push(outline);
    }
  }
  return outlines;
}

/** Returns a line from the edge of a domain's box to that of its range's, unless they overlap. */
function linkOf(code, map) {
  const y = (map.domainY + map.domainHeight / 2) % code.height;
  const x = (map.domainX + map.domainWidth / 2) % code.width;
  const dy = map.y + map.height / 2 - y;
  const dx = map.x + map.width / 2 - x;
  const shareWithin = (height, width) => Math.min(height / Math.abs(dy), width / Math.abs(dx)) / 2;
  const from = shareWithin(map.domainHeight, map.domainWidth);
  const to = 1 - shareWithin(map.height, map.width);
  if (map.scale === 0 || from >= to) return "";
  return `M${x + from * dx} ${y + from * dy}L${x + to * dx} ${y + to * dy}`;
}

/** Outlines a range and its domain, and the exact search's domain if that is another. */
function drawMarks(code, row, exact) {
  byId("range").setAttribute("d", borderOf(code, row, true));
  byId("domain").replaceChildren(...domainOutlines(code, row));
  byId("link").setAttribute("d", linkOf(code, code.map(row)));
  const differs = code.difference(row, exact) === "map";
  byId("exact-domain").replaceChildren(
    ...(differs ? domainOutlines(exact, code.counterpart(row, exact)) : [])
  );
}
