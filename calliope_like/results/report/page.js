// Draws the cards of the report from the data that `packing.py` describes. Users' text only ever becomes text nodes.
"use strict";
const {charts, pool, formula} = JSON.parse(document.getElementById("data").textContent);
const SETTINGS = {responsive: true, displaylogo: false, typesetMath: false, showSendToCloud: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"], toImageButtonOptions: {scale: 3}};
const MAX_TABLE_ROWS = 500;
const MAX_DAYS_IN_FULL = 45;  // a longer stretch of a time series is drawn as daily means
const NOISE = 1e-9;  // a cell counts as 0 up to this share of its column's largest
const DAY = 24 * 3600 * 1000;
const copy = (number) => structuredClone(pool[number]);  // Plotly writes into what it is given
const cards = [];

// Return a list of the pool. Numbers are cut to the digits that their type holds.
function unpack(number) {
  const {dtype, bdata} = pool[number];
  if (dtype === undefined) return pool[number];
  const {buffer} = Uint8Array.from(atob(bdata), (letter) => letter.charCodeAt(0));
  const [values, digits] = dtype === "f4" ? [new Float32Array(buffer), 7] : [new Float64Array(buffer), 12];
  return Array.from(values, (value) => Number(value.toPrecision(digits)));
}

function add(parent, tag, text = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), {textContent: text});
}

// Write a column's numbers with one count of decimals, such that a typical one has three digits or more.
function formatColumn(heading, cells) {
  const largest = cells.reduce((most, cell) => Math.max(most, Math.abs(cell) || 0), 0);
  const sizes = cells.map(Math.abs).filter((size) => size > NOISE * largest).sort((a, b) => a - b);
  const needed = sizes.length ? 2 - Math.floor(Math.log10(sizes[Math.floor(sizes.length / 2)])) : 0;
  const decimals = heading.endsWith("(%)") ? 1 : Math.min(Math.max(needed, 0), 12);
  const format = new Intl.NumberFormat("en", {minimumFractionDigits: decimals, maximumFractionDigits: decimals,
    signDisplay: "negative"});
  const rough = new Intl.NumberFormat("en", {maximumSignificantDigits: 2});
  const isLost = (cell) => Math.abs(cell) < 10 ** -decimals && Math.abs(cell) > NOISE * largest;
  return cells.map((cell) => Number.isNaN(cell) ? "" : (isLost(cell) ? rough : format).format(cell));
}

function fillTable(holder, columns) {
  holder.replaceChildren();
  const table = add(holder, "table");
  const head = table.createTHead().insertRow();
  const body = table.createTBody();
  const count = columns[0].cells.length;
  const rows = Array.from({length: Math.min(count, MAX_TABLE_ROWS)}, () => body.insertRow());
  for (const {heading, cells} of columns) {
    const isNumber = typeof cells[0] === "number";
    const texts = isNumber ? formatColumn(heading, cells.slice(0, rows.length)) : cells;
    const made = [add(head, "th", heading), ...rows.map((row, position) => add(row, "td", texts[position]))];
    if (isNumber) made.forEach((cell) => cell.classList.add("number"));
  }
  if (count > rows.length) {
    add(holder, "p", `The first ${rows.length} of ${count.toLocaleString("en")} rows. The CSV file has all.`)
      .className = "faint";
  }
}

// Text that a spreadsheet would run as a formula gets a `'` before it, as in every CSV file that the program writes.
function toCsv(columns) {
  const startsLikeFormula = new RegExp(`^(?:${formula})`);
  function write(cell) {
    if (typeof cell === "number") return Number.isNaN(cell) ? "" : String(cell);
    const text = startsLikeFormula.test(cell) ? `'${cell}` : cell;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }
  const lines = columns[0].cells.map((_, row) => columns.map(({cells}) => write(cells[row])));
  return [columns.map(({heading}) => write(heading)), ...lines].map((line) => `${line.join(",")}\r\n`).join("");
}

function saveCsv(name, text) {
  // Without the byte order mark, Excel misreads all but ASCII.
  const href = URL.createObjectURL(new Blob(["\ufeff", text], {type: "text/csv;charset=utf-8"}));
  Object.assign(document.createElement("a"), {href, download: `${name}.csv`}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function countDays([from, to]) {
  const time = (text) => Date.parse(String(text).slice(0, 10));
  return (time(to) - time(from)) / DAY;
}

function meanByDay(times, values) {
  const days = new Map();
  times.forEach((time, position) => {
    const day = time.slice(0, 10);
    if (!days.has(day)) days.set(day, []);
    if (!Number.isNaN(values[position])) days.get(day).push(values[position]);
  });
  const mean = (list) => list.reduce((sum, value) => sum + value, 0) / list.length;
  return {x: [...days.keys()], y: [...days.values()].map(mean)};
}

class Card {
  constructor(element) {
    Object.assign(this, charts[element.dataset.chart]);
    this.element = element;
    this.plot = element.querySelector(".plot");
    this.table = element.querySelector(".numbers");
    this.fields = this.menus.map(([name, options]) => this.addMenu(name, options));
    const actions = {
      table: (button) => {
        this.table.hidden = !this.table.hidden;
        button.setAttribute("aria-pressed", !this.table.hidden);
        this.showTable();
      },
      csv: () => saveCsv(this.fileName(), toCsv(this.columns())),
      svg: () => Plotly.downloadImage(this.plot, {format: "svg", filename: this.fileName(),
        width: this.plot.clientWidth, height: this.plot.clientHeight}),
    };
    for (const button of element.querySelectorAll("button[data-action]")) {
      button.addEventListener("click", () => actions[button.dataset.action](button));
    }
  }

  addMenu(name, options) {
    const label = add(this.element.querySelector(".menus"), "label", name);
    if (options.length === 1) return add(label, "b", options[0]);
    const field = add(label, "select");
    field.append(...options.map((text) => new Option(text)));
    field.addEventListener("change", () => {
      this.follow(name, {...this.chosen(), [name]: options[field.selectedIndex]});
      for (const other of cards) if (other !== this) other.follow(name, this.chosen());
    });
    return field;
  }

  // Return the label of each menu in a view.
  chosen(view = this.view) {
    return Object.fromEntries(this.menus.map(([name, options], position) => [name, options[view.choice[position]]]));
  }

  // Not every combination has values. So the menu that was changed decides, and the others follow if they must.
  follow(changed, labels) {
    const wanted = Object.entries({...this.chosen(), ...labels});
    const fitting = this.views.filter((view) => this.chosen(view)[changed] === labels[changed]);
    if (!fitting.length || !this.menus.some(([name]) => name === changed)) return;
    const score = (view) => wanted.filter(([name, label]) => this.chosen(view)[name] === label).length;
    const best = fitting.reduce((most, view) => score(view) > score(most) ? view : most);
    if (best !== this.view) this.show(best);
  }

  fileName() {
    return [this.name, ...Object.values(this.chosen())].join("-").replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 120);
  }

  columns() {
    return this.view.numbers.map(([heading, cells]) => ({heading: pool[heading], cells: unpack(cells)}));
  }

  showTable() {
    if (!this.table.hidden) fillTable(this.table, this.columns());
  }

  showNote() {
    const daily = this.isDaily ? " Drawn as daily means; zoom in to a month or less for more detail." : "";
    this.element.querySelector(".note").textContent = this.view.note + daily;
  }

  // Return whether the view has several steps a day, and too many in `range` to tell apart.
  isCrowded(range) {
    const times = pool[this.view.traces[0][0]];
    if (pool[this.view.layout].xaxis.type !== "date") return false;
    const whole = [times[0], times.at(-1)];
    return times.length > 2 * countDays(whole) && countDays(range ?? whole) > MAX_DAYS_IN_FULL;
  }

  points() {
    return this.view.traces.map(([x, y]) => this.isDaily ? meanByDay(pool[x], unpack(y)) : {x: copy(x), y: copy(y)});
  }

  zoomed() {
    const isDaily = this.isCrowded(this.plot.layout.xaxis.range);
    if (isDaily === this.isDaily) return;
    this.isDaily = isDaily;
    this.showNote();
    const points = this.points();
    Plotly.restyle(this.plot, {x: points.map(({x}) => x), y: points.map(({y}) => y)});
  }

  async show(view) {
    this.view = view;
    this.fields.forEach((field, position) => { field.selectedIndex = view.choice[position]; });
    this.isDaily = Boolean(this.plot) && this.isCrowded();
    this.showNote();
    this.showTable();
    if (!this.plot) return;
    const traces = this.points().map((points, position) => ({...copy(view.traces[position][2]), ...points}));
    await Plotly.newPlot(this.plot, traces, copy(view.layout), SETTINGS);
    this.plot.on("plotly_relayout", () => this.zoomed());
  }
}

(async () => {
  for (const element of document.querySelectorAll("[data-chart]")) {
    const card = new Card(element);
    await card.show(card.views[0]).catch((error) => console.error(error));
    cards.push(card);
    await new Promise((resolve) => setTimeout(resolve));  // let the browser paint
  }
  document.body.dataset.drawn = "";
})();
