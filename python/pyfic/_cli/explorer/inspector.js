// Shows one map: each stage from its domain to its range, in the original picture, and its numbers.
/* global byId, paint, greyOf */
/* exported inspect */
"use strict";

const ISOMETRIES = [
  "as it is",
  "flipped left to right",
  "flipped top to bottom",
  "turned by a half",
  "transposed",
  "turned a quarter to the left",
  "turned a quarter to the right",
  "transposed, and turned by a half",
];

function drawTiles(code, map, original) {
  const blank = (factor) => new Float32Array(factor * map.height * map.width).fill(NaN);
  const [domain, shrunk, turned, range] = [blank(4), blank(1), blank(1), blank(1)];
  const levelAt = (y, x) => original[(y % code.height) * code.width + (x % code.width)];
  let total = 0;
  code.forEachPixel(map.row, 1, (i, j, v, u) => {
    let mean = 0;
    for (const [y, x] of [[v, u], [v, u + 1], [v + 1, u], [v + 1, u + 1]]) {
      const level = levelAt(map.domainY + y, map.domainX + x);
      domain[y * map.domainWidth + x] = level;
      mean += level / 4;
    }
    shrunk[(v / 2) * (map.domainWidth / 2) + u / 2] = mean;
    turned[i * map.width + j] = mean;
    range[i * map.width + j] = levelAt(map.y + i, map.x + j);
    total += mean;
  });
  const removed = code.removesMean ? total / code.areas[map.row] : 0;
  const scaled = turned.map((level) =>
    Math.min(Math.max(map.scale * (level - removed) + map.offset, 0), 255)
  );
  if (map.scale === 0) for (const unused of [domain, shrunk, turned]) unused.fill(NaN);
  paint(byId("tile-domain"), domain, map.domainWidth, greyOf);
  paint(byId("tile-shrunk"), shrunk, map.domainWidth / 2, greyOf);
  paint(byId("tile-turned"), turned, map.width, greyOf);
  paint(byId("tile-scaled"), scaled, map.width, greyOf);
  paint(byId("tile-range"), range, map.width, greyOf);
}

function formulaOf(code, { scale, offset }) {
  const domain = code.removesMean ? "(domain − mean)" : "domain";
  const term = `${scale < 0 ? "−" : ""}${Math.abs(scale).toFixed(3)} × ${domain}`;
  return `range ≈ ${term} ${offset < 0 ? "−" : "+"} ${Math.abs(offset).toFixed(1)}`;
}

function exactVerdict(code, row, exact) {
  const difference = code.difference(row, exact);
  if (difference === "same") return "finds this same map";
  if (difference === "cut") return "cuts the picture otherwise here";
  const best = exact.map(code.counterpart(row, exact));
  const choice =
    best.scale === 0 ? "a flat map" : `the dotted domain at x ${best.domainX}, y ${best.domainY}`;
  return `takes ${choice}, for an error of ${best.rmsError.toFixed(2)}`;
}

function inspect(code, row, exact, original) {
  const map = code.map(row);
  const place = (width, height, x, y) => `${width} × ${height} at x ${x}, y ${y}`;
  const isFlat = map.scale === 0;
  const turn = code.isometries === 1 ? "the only one in this pool" : ISOMETRIES[map.isometry];
  const domain = place(map.domainWidth, map.domainHeight, map.domainX, map.domainY);
  const region = code.isIrregular ? `${code.areas[row]} pixels in ` : "";
  const texts = {
    row: `maps[${row}] of ${code.count.toLocaleString("en")}`,
    formula: formulaOf(code, map),
    "about-range": region + place(map.width, map.height, map.x, map.y),
    "about-domain": isFlat ? "none: the map is flat" : domain + (map.wraps ? ", wrapping" : ""),
    "about-isometry": isFlat ? "none" : `${map.isometry}: ${turn}`,
    "about-error": `${map.rmsError.toFixed(2)} grey levels, rms`,
    "about-exact": exactVerdict(code, row, exact),
  };
  for (const id in texts) byId(id).textContent = texts[id];
  drawTiles(code, map, original);
}
