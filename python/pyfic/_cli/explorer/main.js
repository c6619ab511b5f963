// Connects the controls to the decoder and the drawings. The controls hold the page's state.
/* global Code, unpack, Decoder, greyStart, noiseStart, imageStart, enlargedStart, byId, paint */
/* global greyOf, heatOf, drawPartition, drawDifferences, drawMarks, inspect, fillTable, decibels */
"use strict";

const PLAY_MILLISECONDS = 450;
/** Decoding gives way to the reader's input this often. */
const SLICE_MILLISECONDS = 30;
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

const data = JSON.parse(byId("data").textContent);
const original = unpack(data.pixels, Uint8Array);
const codes = data.codes.map((packed) => new Code(packed, data));
const exact = codes[0];
const slider = byId("pass");
const viewport = byId("viewport");

let decoder = null;
/** Counts the requests to decode, so that one which is overtaken can stop. */
let latestRequest = 0;
let player = null;
let ownImage = null;
let lastStart = "grey";
let pointed = null;
let isHeld = false;

const radios = (name) => [...document.getElementsByName(name)];
const chosen = (name) => radios(name).find((radio) => radio.checked).value;
const choose = (name, value) => (radios(name).find((radio) => radio.value === value).checked = true);
const currentCode = () => codes[data.searches[chosen("search")].code];
/** The slider's last notch stands for as many passes as it takes. */
const showsAttractor = () => slider.value === slider.max;

// Decoding

/** A picture that would outgrow the browser is decoded as large as it can be, and magnified. */
function decodedZoom() {
  return Math.min(Number(chosen("zoom")), Math.floor(Math.sqrt(data.maxPixels / original.length)));
}

function newDecoder(zoom) {
  const start = { grey: greyStart, noise: noiseStart, own: imageStart }[lastStart];
  return new Decoder(currentCode(), zoom, start(zoom * data.height, zoom * data.width, ownImage));
}

/** Steps until `isDone`, and tells whether it got there before another request came. */
async function advance(running, isDone, request) {
  let deadline = performance.now() + SLICE_MILLISECONDS;
  while (request === latestRequest && !isDone(running)) {
    running.step();
    if (performance.now() > deadline) {
      await new Promise((resolve) => setTimeout(resolve));
      deadline = performance.now() + SLICE_MILLISECONDS;
    }
  }
  return request === latestRequest;
}

async function settledDecoder(zoom, request) {
  const isSettled = (running) => running.isSettled;
  // The small attractor holds the means of the large one, which then needs only a few passes.
  // Where maps may expand, the end depends on the start, so that is not changed.
  const startsSmall = zoom > 1 && currentCode().columns.scale.every((scale) => Math.abs(scale) <= 1);
  let running = newDecoder(startsSmall ? 1 : zoom);
  if (startsSmall && (await advance(running, isSettled, request))) {
    running = new Decoder(running.code, zoom, enlargedStart(running, zoom));
  }
  await advance(running, isSettled, request);
  return running;
}

/** Brings the picture to the slider's pass. With `goesOn`, nothing but the slider has changed. */
async function decode(goesOn = false) {
  const request = ++latestRequest;
  const zoom = decodedZoom();
  const passes = Number(slider.value);
  viewport.setAttribute("aria-busy", "true");
  let running = goesOn && decoder && decoder.passes <= passes ? decoder : null;
  decoder = null;
  if (showsAttractor()) {
    running = await settledDecoder(zoom, request);
  } else {
    running = running || newDecoder(zoom);
    await advance(running, () => running.passes === passes, request);
  }
  if (request !== latestRequest) return;
  // The attractor may have had a head start, so no numbered pass follows from it.
  if (showsAttractor()) running.passes = Infinity;
  decoder = running;
  drawPicture();
  viewport.setAttribute("aria-busy", "false");
}

function drawPicture() {
  if (!decoder) return;
  const errors = decoder.reduced().map((level, pixel) => level - original[pixel]);
  const view = chosen("view");
  if (view === "decoded") paint(byId("picture"), decoder.samples, decoder.width, greyOf);
  if (view === "original") paint(byId("picture"), original, data.width, greyOf);
  if (view === "error") paint(byId("picture"), errors, data.width, heatOf);
  byId("error-legend").hidden = view !== "error";

  const squares = errors.reduce((sum, error) => sum + error ** 2, 0);
  const psnr = 10 * Math.log10((255 ** 2 * errors.length) / squares);
  const stage = showsAttractor() ? "attractor" : `pass ${decoder.passes}`;
  slider.setAttribute("aria-valuetext", stage);
  byId("status").textContent = `${stage} · ${decoder.width} × ${decoder.height} · ${decibels(psnr)}`;
}

// Playing

function goToPass(pass) {
  slider.value = pass;
  if (chosen("view") === "original") choose("view", "decoded");
  return decode(true);
}

const step = () => goToPass(showsAttractor() ? 0 : Number(slider.value) + 1);

function pause() {
  clearInterval(player);
  player = null;
  byId("play").textContent = "Play";
}

function play() {
  byId("play").textContent = "Pause";
  player = setInterval(() => {
    if (showsAttractor()) pause();
    else if (decoder) step(); // Otherwise the last pass is still being decoded.
  }, PLAY_MILLISECONDS);
  step();
}

function startFrom(name) {
  pause();
  choose("start", (lastStart = name));
  byId("problem").hidden = true;
  decoder = null;
  goToPass(0);
}

async function startFromFile(file) {
  if (!file) return;
  try {
    ownImage = await createImageBitmap(file);
  } catch (error) {
    byId("problem").textContent = `This browser cannot read ${file.name} as a picture.`;
    byId("problem").hidden = false;
    return;
  }
  startFrom("own");
}

// Pointing

function point(y, x) {
  const clamp = (value, size) => Math.min(Math.max(Math.floor(value), 0), size - 1);
  pointed = { y: clamp(y, data.height), x: clamp(x, data.width) };
  const code = currentCode();
  const row = code.rowAt(pointed.y, pointed.x);
  drawMarks(code, row, exact);
  inspect(code, row, exact, original);
}

function pointAt({ clientY, clientX }) {
  const { top, left, height, width } = byId("stage").getBoundingClientRect();
  point(((clientY - top) / height) * data.height, ((clientX - left) / width) * data.width);
}

function pointAtNeighbour([down, right]) {
  const code = currentCode();
  let { y, x } = pointed;
  const row = code.rowAt(y, x);
  while (code.rowAt(y, x) === row) [y, x] = [y + down, x + right];
  if (code.rowAt(y, x) >= 0) point(y, x);
  centreOnPointed();
}

function centreOnPointed() {
  viewport.scrollTo(
    ((pointed.x + 0.5) / data.width) * viewport.scrollWidth - viewport.clientWidth / 2,
    ((pointed.y + 0.5) / data.height) * viewport.scrollHeight - viewport.clientHeight / 2
  );
}

/** Opens on a map worth seeing: one that matches much contrast well, from a whole domain elsewhere. */
function pointAtShowpiece() {
  const code = currentCode();
  let best = { worth: -1 };
  for (const row of code.rows()) {
    const map = code.map(row);
    let [sum, squares] = [0, 0];
    code.forEachPixel(row, 1, (i, j) => {
      const level = original[(map.y + i) * data.width + map.x + j];
      sum += level;
      squares += level ** 2;
    });
    const contrast = Math.max(squares - sum ** 2 / code.areas[row], 0);
    const isApart = Math.hypot(map.y - map.domainY, map.x - map.domainX) > 2 * map.domainWidth;
    const isPlain = map.scale > 0 && isApart && !map.wraps;
    const worth = (contrast * Math.sqrt(code.areas[row])) / (map.rmsError + 1) / (isPlain ? 1 : 100);
    if (worth > best.worth) best = { worth, pixel: code.firstPixels[row] };
  }
  point(best.pixel / data.width, best.pixel % data.width);
}

function drawOverlays() {
  const showsDifferences = byId("show-differences").checked;
  drawPartition(currentCode(), byId("show-partition").checked);
  drawDifferences(currentCode(), exact, showsDifferences);
  byId("differences-legend").hidden = !showsDifferences;
}

// Wiring

function listenToPointing() {
  const stage = byId("stage");
  stage.addEventListener("pointermove", (event) => {
    if (!isHeld && event.pointerType !== "touch") pointAt(event);
  });
  // A finger that scrolls the picture ends in pointercancel, so only a tap comes here.
  stage.addEventListener("pointerup", (event) => {
    const row = () => currentCode().rowAt(pointed.y, pointed.x);
    const before = row();
    pointAt(event);
    if (event.pointerType === "touch") return;
    isHeld = !isHeld || row() !== before;
    byId("hint").textContent = isHeld
      ? "This range is held. Click it again to let go."
      : "Point, tap or use the arrow keys. A click holds a range.";
  });
  viewport.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || event.altKey || event.metaKey) return;
    event.preventDefault();
    pointAtNeighbour(ARROWS[event.key]);
  });
}

function listenToControls() {
  const onChange = (name, action) =>
    radios(name).forEach((radio) => radio.addEventListener("change", action));
  onChange("view", drawPicture);
  onChange("zoom", () => {
    viewport.style.setProperty("--zoom", chosen("zoom"));
    centreOnPointed();
    decode();
  });
  onChange("search", () => {
    drawOverlays();
    point(pointed.y, pointed.x);
    decode();
  });
  byId("show-partition").addEventListener("change", drawOverlays);
  byId("show-differences").addEventListener("change", drawOverlays);
  byId("play").addEventListener("click", () => (player === null ? play() : pause()));
  byId("step").addEventListener("click", () => {
    pause();
    step();
  });
  slider.addEventListener("input", () => {
    pause();
    goToPass(slider.value);
  });
}

function listenToStarts() {
  for (const radio of radios("start")) {
    radio.addEventListener("click", (event) => {
      const asksForFile = radio.value === "own" && (!ownImage || lastStart === "own");
      if (!asksForFile) return startFrom(radio.value);
      event.preventDefault(); // The choice stays as it was until a picture has been read.
      return byId("file").click();
    });
  }
  byId("file").addEventListener("change", ({ target }) => {
    startFromFile(target.files[0]);
    target.value = ""; // Or the same file could not be chosen twice.
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("is-drop-target", type === "dragover");
      if (type === "drop") startFromFile(event.dataTransfer.files[0]);
    });
  }
}

viewport.style.setProperty("--aspect", data.width / data.height);
byId("overlay").setAttribute("viewBox", `0 0 ${data.width} ${data.height}`);
fillTable(data.searches, codes, exact);
listenToPointing();
listenToControls();
listenToStarts();
pointAtShowpiece();
decode();
