// The page is complete without this. Users' text reaches the document through textContent alone.
"use strict";
document.body.classList.add("scripted");
const tooltip = document.body.appendChild(document.createElement("div"));
tooltip.id = "tooltip";
tooltip.hidden = true;
const cursor = svgElement("g", {"pointer-events": "none"});

function svgElement(name, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

function format(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e10)) return Number(value.toPrecision(4)).toExponential();
  return value.toLocaleString("en-GB", {maximumSignificantDigits: Number.isInteger(value) ? 10 : 4});
}

function readSeries(readout) {
  return [...readout.querySelectorAll("i")].map(item => ({
    index: item.dataset.series,
    colour: item.dataset.colour,
    label: item.textContent,
    rows: item.dataset.rows.split(";").filter(Boolean).map(row => {
      const [left, top, x, y, low, high] = row.split(" ").map(Number);
      return {left, top, x, y, low, high};
    }),
  })).filter(series => series.rows.length > 0);
}

function least(items, measure) {
  return items.reduce((best, item) => measure(item) < measure(best) ? item : best);
}

function hideTooltip() {
  tooltip.hidden = true;
  cursor.remove();
}

function fillTooltip(heading, anchor, picks) {
  const title = document.createElement("b");
  title.textContent = heading;
  const table = document.createElement("table");
  for (const {series, row} of picks) {
    const interval = row.low === undefined ? "" :
        format(Math.max(row.low, 0)) + (row.high === undefined ? " or more" : " – " + format(row.high));
    const line = table.insertRow();
    for (const text of ["●", series.label, format(row.y), interval,
                        row.x === anchor.x ? "" : "at " + format(row.x)]) {
      line.insertCell().textContent = text;
    }
    line.cells[0].style.color = series.colour;
  }
  tooltip.replaceChildren(title, table);
}

function placeTooltip(event) {
  tooltip.hidden = false;
  const {width, height} = tooltip.getBoundingClientRect();
  const fits = event.clientX + 16 + width < document.documentElement.clientWidth;
  tooltip.style.left = Math.max(4, fits ? event.clientX + 16 : event.clientX - 16 - width) + "px";
  tooltip.style.top = Math.max(4, Math.min(event.clientY + 16, innerHeight - height - 4)) + "px";
}

function animate(readout) {
  const svg = readout.parentElement.querySelector("svg");
  const [left, top, right, bottom] = readout.dataset.box.split(" ").map(Number);
  const categories = [...readout.querySelectorAll("b")].map(item => item.textContent);
  const hidden = new Set();
  let allSeries;

  for (const key of svg.querySelectorAll(".key")) {
    const index = key.dataset.series;
    const toggle = () => {
      if (!hidden.delete(index)) hidden.add(index);
      key.setAttribute("aria-pressed", !hidden.has(index));
      for (const part of svg.querySelectorAll(`[data-series="${index}"]`)) {
        part.classList.toggle("off", hidden.has(index));
      }
    };
    key.setAttribute("role", "button");
    key.setAttribute("tabindex", "0");
    key.setAttribute("aria-pressed", true);
    key.addEventListener("click", toggle);
    key.addEventListener("keydown", event => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      toggle();
    });
  }

  function showValues(event) {
    allSeries ??= readSeries(readout);
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const shown = allSeries.filter(series => !hidden.has(series.index));
    if (shown.length === 0 || at.x < left || at.x > right || at.y < top || at.y > bottom) {
      return hideTooltip();
    }
    const away = row => Math.abs(row.left - at.x);
    const anchor = least(shown.map(series => least(series.rows, away)), away);
    // A series with no value near the pointer, such as one that has diverged, is not listed.
    const apart = row => row.x === anchor.x ? -1 : Math.abs(row.left - anchor.left);
    const picks = shown.map(series => ({series, row: least(series.rows, apart)}))
        .filter(({row}) => apart(row) < (categories.length > 0 ? 0 : 22));
    fillTooltip(`${readout.dataset.x}: ${categories[anchor.x] ?? format(anchor.x)}`, anchor, picks);
    placeTooltip(event);
    cursor.replaceChildren(
        svgElement("path", {d: `M${anchor.left} ${top}V${bottom}`, stroke: "#0005"}),
        ...picks.map(({series, row}) => svgElement(
            "circle", {cx: row.left, cy: row.top, r: 4, fill: series.colour, stroke: "#fff"})));
    svg.append(cursor);
  }
  svg.addEventListener("pointermove", showValues);
  svg.addEventListener("pointerdown", showValues);
  svg.addEventListener("pointerleave", event => event.pointerType === "touch" || hideTooltip());
}

function openLinkedCase() {
  const target = document.getElementById(location.hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
}

function showTwin(event) {
  const twin = document.getElementById(event.target.dataset.twin);
  event.target.closest("figure").hidden = true;
  twin.hidden = false;
  twin.querySelector("button").focus();
}

document.querySelectorAll(".readout").forEach(animate);
for (const button of document.querySelectorAll("[data-twin]")) button.addEventListener("click", showTwin);
addEventListener("scroll", hideTooltip);
addEventListener("hashchange", openLinkedCase);
openLinkedCase();
const save = document.getElementById("save");
if (save) {
  const text = document.querySelector("#experiment pre").textContent + "\n";
  save.href = URL.createObjectURL(new Blob([text], {type: "application/json"}));
}
