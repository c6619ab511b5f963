// The table of searches, whose rows choose the code that the page shows.
/* global byId */
/* exported fillTable, decibels */
"use strict";

/** Strings among `children` become text, never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function decibels(psnr) {
  return Number.isFinite(psnr) ? `${psnr.toFixed(2)} dB` : "no loss";
}

function duration(seconds) {
  if (seconds >= 1) return `${seconds.toFixed(2)} s`;
  return `${(1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0)} ms`;
}

function differingShare(code, exact) {
  const count = code.rows().filter((row) => code.difference(row, exact) !== "same").length;
  const percent = (100 * count) / code.count;
  if (count === 0) return "none";
  return percent < 1 ? "<1%" : `${Math.round(percent)}%`;
}

function fillTable(searches, codes, exact) {
  const slowest = Math.max(...searches.map((search) => search.seconds));
  searches.forEach((search, index) => {
    const radio = element("input", { type: "radio", name: "search", value: index, checked: index === 0 });
    const bar = element("i", {});
    bar.style.width = `${(100 * search.seconds) / slowest}%`;
    const cells = [
      [element("label", {}, radio, element("b", {}, search.name), element("small", {}, search.authors))],
      [duration(search.seconds), bar],
      [decibels(search.psnr)],
      [search.bytes.toLocaleString("en")],
      [differingShare(codes[search.code], exact)],
    ];
    const row = element("tr", {}, ...cells.map((children) => element("td", {}, ...children)));
    row.addEventListener("click", () => radio.checked || radio.click());
    byId("results").append(row);
  });
}
