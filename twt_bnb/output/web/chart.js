// The Gantt chart. It draws only what is in view, and puts users' text into the page only as text.
"use strict";

const HATCHES = ["", "M0 8L8 0", "M0 4H8", "M0 0L8 8"];
const INK = "#1d232a", LATE = "#b3261e", BREAK = "#d9dde2", PRICE = "#8a5fb0";
const BARS = 56, STRIP = 18, AXIS = 40, LETTER = 7;
const FOLD = 1 / 400;  // of the working time: what is left of a break that is folded away
const MINUTE = 60e3, HOUR = 60 * MINUTE, DAY = 24 * HOUR;
const STEPS = [MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, DAY, 2 * DAY, 7 * DAY, 28 * DAY, 91 * DAY];
const FIRST_MONDAY = 4 * DAY;

function add(parent, tag, attributes = {}, text = "") {
  const drawn = tag === "svg" || parent instanceof SVGElement;
  const element = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text) element.textContent = text;
  return parent.appendChild(element);
}

const ruler = Object.assign(document.createElement("canvas").getContext("2d"), { font: '12px system-ui, "Segoe UI", sans-serif' });

// Names most often differ at their ends. A few digits stand alone, as the dots would take their place.
function clipped(text, width) {
  const letters = [...text], fits = shown => ruler.measureText(shown).width <= width;
  if (fits(text)) return text;
  let count = Math.min(letters.length - 1, Math.ceil(width / 3));
  const tail = () => ("…" + letters.slice(-count).join("")).replace(/^…\W?(?=\d{2,5}$)/, "");
  while (count > 1 && !fits(tail())) count--;
  return count > 1 ? tail() : "";
}

// From times to places on the axis, and back. Each fold is drawn short.
class Scale {
  constructor(folds, length) {
    const kept = FOLD * folds.reduce((left, [from, to]) => left - (to - from), length);
    let lost = 0;
    this.times = folds.flat();
    this.places = folds.flatMap(([from, to]) => [from - lost, to - (lost += Math.max(to - from - kept, 0))]);
  }

  static before(values, value) {
    let low = 0, high = values.length;
    while (low < high) if (values[low + high >> 1] <= value) low = (low + high >> 1) + 1; else high = low + high >> 1;
    return low - 1;
  }

  static map(from, to, value) {
    const at = Scale.before(from, value);
    if (at < 0) return value;
    return to[at] + (value - from[at]) * (at % 2 ? 1 : (to[at + 1] - to[at]) / (from[at + 1] - from[at]));
  }

  place(time) { return Scale.map(this.times, this.places, time); }
  time(place) { return Scale.map(this.places, this.times, place); }
  resumed(time) { const at = Scale.before(this.times, time); return at < 0 || at % 2 ? time : this.times[at + 1]; }
}

class Chart {
  constructor(root, id) {
    Object.assign(this, JSON.parse(root.firstElementChild.textContent), { root, id, chosen: null, found: null, filter: null });
    const first = this.jobs.reduce((time, job) => Math.min(time, (job.setup || job.span)[0]), this.dated ? Infinity : 0);
    this.ends = [first, this.jobs.reduce((time, job) => Math.max(time, job.span[1]), first)];
    this.folds = this.folds.map(([from, to]) => [Math.max(from, first), Math.min(to, this.ends[1])]).filter(([from, to]) => from < to);
    this.lane = BARS + (this.prices.length ? STRIP : 0);
    this.dearest = this.prices.flat().reduce((most, step) => Math.max(most, step[2]), 0);
    this.addTools();
    this.addChoices();
    this.svg = add(root, "svg", { class: "gantt", tabindex: 0, role: "application", "aria-label": "Gantt chart" });
    this.definitions = add(this.svg, "defs");
    this.scene = add(this.svg, "g");
    this.details = add(root, "div", { class: "details", role: "status" });
    this.legend = add(root, "div", { class: "legend" });
    this.colourBy(this.colouring);
    this.listen();
    this.fold(this.folding?.checked);
  }

  fold(folded) {
    this.scale = new Scale(folded ? this.folds : [], this.ends[1] - this.ends[0]);
    const [first, last] = this.ends.map(time => this.scale.place(time));
    this.whole = [first, last > first ? last + (last - first) / 100 : first + (this.dated ? HOUR : 1)];
    this.show(...this.whole);
  }

  addTools() {
    const tools = add(this.root, "div", { class: "tools" });
    const actions = { "Zoom in": () => this.zoom(0.5), "Zoom out": () => this.zoom(2), "Show all": () => this.show(...this.whole) };
    for (const [label, action] of Object.entries(actions)) add(tools, "button", { type: "button" }, label).onclick = action;
    const search = add(tools, "input", { type: "search", placeholder: "Find an order", "aria-label": "Find an order" });
    const count = add(tools, "span", { class: "count", role: "status" });
    add(tools, "span", { class: "hint" }, "Drag to move, Ctrl and wheel to zoom. Keys: arrows, + and −.");
    search.oninput = () => {
      const wanted = search.value.trim().toLowerCase(), exact = job => job.name.toLowerCase() === wanted;
      this.found = wanted ? this.jobs.filter(job => job.name.toLowerCase().includes(wanted)) : null;
      count.textContent = this.found ? `${this.found.length} found` : "";
      this.choose(this.found?.find(exact) || this.found?.[0]);
    };
    search.onkeydown = event => {
      if (event.key === "Enter" && this.found) this.choose(this.found[(this.found.indexOf(this.chosen) + 1) % this.found.length]);
    };
  }

  addChoices() {
    const tools = add(this.root, "div", { class: "tools" }), names = this.columns.map(column => column.name);
    const fill = (list, texts) => { list.replaceChildren(); texts.forEach(text => add(list, "option", {}, text || "(empty)")); return list; };
    const choice = (label, texts) => fill(add(add(tools, "label", {}, `${label} `), "select", { "aria-label": label }), texts);
    const colouring = choice("Colour by", names), column = choice("Show only", ["all", ...names]);
    const value = add(tools, "select", { "aria-label": "Value", hidden: "" });
    colouring.selectedIndex = this.colouring;
    colouring.onchange = () => { this.colourBy(colouring.selectedIndex); this.draw(); };
    value.onchange = () => {
      const of = this.columns[column.selectedIndex - 1]?.of;
      this.filter = of ? row => of[row] === value.selectedIndex : null;
      this.draw();
    };
    column.onchange = () => {
      fill(value, this.columns[column.selectedIndex - 1]?.values || []).hidden = !column.selectedIndex;
      value.onchange();
    };
    if (!this.folds.length) return;
    const label = add(tools, "label"), folded = this.folds.reduce((sum, [from, to]) => sum + to - from, 0);
    this.folding = add(label, "input", { type: "checkbox" });
    this.folding.checked = 3 * folded > this.ends[1] - this.ends[0];
    this.folding.onchange = () => this.fold(this.folding.checked);
    label.append(" Fold away nights and weekends");
  }

  colourBy(index) {
    const patterns = new Map();
    this.column = this.columns[index];
    this.definitions.replaceChildren();
    this.fills = this.column.fills.map(([colour, hatch]) => {
      const id = `fill-${this.id}-${colour.slice(1)}-${hatch}`;
      if (hatch && !patterns.has(id)) {
        patterns.set(id, add(this.definitions, "pattern", { id, width: 8, height: 8, patternUnits: "userSpaceOnUse" }));
        add(patterns.get(id), "rect", { width: 8, height: 8, fill: colour });
        add(patterns.get(id), "path", { d: HATCHES[hatch], stroke: colour === "#ffffff" ? BREAK : "#fff", "stroke-width": 2 });
      }
      return hatch ? `url(#${id})` : colour;
    });
    const entries = this.column.values.map((name, value) => [name || "(empty)", this.fills[value], 14]);
    if (this.jobs.some(job => job.setup)) entries.push(["changeover", INK, 6]);
    if (this.breaks.length || this.laneBreaks.flat().length) entries.push(["break", BREAK, 14]);
    entries.push(["late: a bar underneath", LATE, 4]);
    const time = this.unit ? `a${this.unit === "hours" ? "n" : ""} ${this.unit.slice(0, -1)}` : "a unit of time";
    if (this.prices.length) entries.push([`price of the machine's time: an estimate, up to ${this.dearest} for ${time}`, PRICE, 8]);
    this.legend.replaceChildren();
    for (const [name, fill, height] of entries) {
      const entry = add(this.legend, "span"), stroke = fill === "#ffffff" ? INK : "none";
      add(add(entry, "svg", { width: 20, height, "aria-hidden": true }), "rect", { width: 20, height, fill, stroke });
      entry.append(name);
    }
  }

  listen() {
    const placeAt = event => this.placeAt(event.clientX - this.svg.getBoundingClientRect().left);
    let grabbed = null;
    this.svg.addEventListener("wheel", event => {
      if (!(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.4 : 1 / 1.4, placeAt(event));
    }, { passive: false });
    this.svg.onpointerdown = event => {
      const job = this.jobs[event.target.dataset.job];
      grabbed = placeAt(event);
      if (job && job.order !== null) requestAnimationFrame(() => { this.chosen = job; this.draw(); });
    };
    this.svg.onpointermove = event => {
      if (event.buttons && grabbed !== null) this.show(...this.view.map(time => time + grabbed - placeAt(event)));
      else this.describe(this.jobs[event.target.dataset.job]);
    };
    this.svg.onpointerleave = () => { grabbed = null; this.describe(this.chosen); };
    this.svg.onkeydown = event => {
      const inLane = lane => this.jobs.filter(job => job.lane === lane), from = this.chosen;
      const along = step => from ? inLane(from.lane)[inLane(from.lane).indexOf(from) + step] || from : this.jobs[0];
      const across = step => {
        const lanes = [...new Set(this.jobs.map(job => job.lane))].sort((a, b) => a - b);
        const jobs = inLane(from && lanes[lanes.indexOf(from.lane) + step]);
        return jobs.find(job => job.span[1] > from.span[0]) || jobs.at(-1) || from || this.jobs[0];
      };
      const action = {
        ArrowLeft: () => this.choose(along(-1)), ArrowRight: () => this.choose(along(1)),
        ArrowUp: () => this.choose(across(-1)), ArrowDown: () => this.choose(across(1)),
        "+": () => this.zoom(0.5), "=": () => this.zoom(0.5), "-": () => this.zoom(2),
        Home: () => this.show(...this.whole), Escape: () => this.choose(null),
      }[event.key];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    };
    addEventListener("resize", () => this.draw());
    addEventListener("beforeprint", () => this.draw(900));
    addEventListener("afterprint", () => this.draw());
  }

  xOf(time) { return this.left + (this.scale.place(time) - this.view[0]) / (this.view[1] - this.view[0]) * (this.width - this.left); }
  placeAt(x) { return this.view[0] + (x - this.left) / (this.width - this.left) * (this.view[1] - this.view[0]); }

  zoom(factor, centre = this.chosen ? this.scale.place(this.chosen.span[0]) : (this.view[0] + this.view[1]) / 2) {
    this.show(...this.view.map(time => centre + (time - centre) * factor));
  }

  show(from, to) {
    const [first, last] = this.whole, length = Math.min(Math.max(to - from, (last - first) / 1e5), last - first);
    from = Math.max(first, Math.min(from, last - length));
    this.view = [from, from + length];
    this.draw();
  }

  // Bring a job into view, wide enough to be seen.
  choose(job) {
    this.chosen = job || null;
    const [start, end] = job ? job.span.map(time => this.scale.place(time)) : this.view;
    const length = Math.max(Math.min(this.view[1] - this.view[0], 25 * (end - start) || Infinity), end - start);
    if (start >= this.view[0] && end <= this.view[1] && length === this.view[1] - this.view[0]) this.draw();
    else this.show((start + end - length) / 2, (start + end + length) / 2);
  }

  describe(job) {
    const row = this.jobs.indexOf(job), lines = job ? [
      job.name, ...this.columns.map(({ name, values, of, hovered }) => hovered && values[of[row]] && `${name}: ${values[of[row]]}`),
      this.lanes[job.lane] && `Machine: ${this.lanes[job.lane]}`,
      ...["Starts", "Ends", "Due"].map((word, at) => `${word}: ${job.times[at]}`),
      job.late ? `Late by ${job.late} ${this.unit}`.trim() + `: ${job.reason}` : !job.next.length && "On time", `Cost: ${job.cost}`,
    ] : [];
    this.details.textContent = lines.filter(Boolean).join("\n");
    if (!job) return;
    const top = this.svg.getBoundingClientRect().top - this.root.getBoundingClientRect().top;
    this.details.style.left = `${Math.max(Math.min(this.xOf(job.span[0]), this.width - 260), this.left)}px`;
    this.details.style.top = `${top + AXIS + this.lane * (job.lane + 1)}px`;
  }

  draw(width = this.root.clientWidth) {
    const height = AXIS + this.lane * this.lanes.length, [from, to] = this.view.map(place => this.scale.time(place));
    const found = this.found && new Set(this.found);
    this.width = width;
    this.left = Math.min(Math.max(...this.lanes.map(name => name ? name.length * 8 + 16 : 2)), 150);
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.scene.replaceChildren();
    const [grid, bars, breaks, labels] = [0, 1, 2, 3].map(() => add(this.scene, "g"));
    const rect = (parent, [start, end], y, height, more) => {
      if (end < from || start > to) return null;
      const x = Math.max(this.xOf(start), this.left), width = Math.max(Math.min(this.xOf(end), this.width) - x, 0.7);
      add(parent, "rect", { x, y, width, height, ...(typeof more === "function" ? more(width) : more) });
      return [x, width];
    };
    this.drawAxis(grid, height);
    this.lanes.forEach((name, lane) => add(labels, "text", { y: AXIS + this.lane * lane + 28 }, clipped(name, this.left - 6)));
    this.jobs.forEach((job, number) => {
      const y = AXIS + this.lane * job.lane, shared = { "data-job": number, class: (found && !found.has(job)) || this.filter?.(number) === false ? "faded" : "" };
      if (job.setup) rect(bars, job.setup, y + 19, 10, { fill: INK, ...shared });
      if (job.late) rect(bars, job.span, y + 45, 5, { fill: LATE, ...shared });
      const value = this.column.of[number], fill = this.fills[value], [colour, , ink] = this.column.fills[value];
      const stroke = width => colour === "#ffffff" ? "#6b7682" : width > 4 ? "#fff" : "none";
      const [x, room] = rect(bars, job.span, y + 6, 36, width => ({ fill, stroke: stroke(width), ...shared })) || [];
      if (room > 12) add(labels, "text", { x: x + 2, y: y + 28, class: shared.class, style: `fill:${ink}` }, clipped(job.label, room - 4));
      if (job === this.chosen) rect(labels, job.span, y + 6, 36, { fill: "none", stroke: INK, "stroke-width": 3 });
    });
    this.prices.forEach((steps, lane) => steps.forEach(([start, end, price]) => {
      const tall = (STRIP - 2) * price / this.dearest, style = { fill: PRICE, class: "price", "shape-rendering": "crispEdges" };
      if (tall > 0.2) rect(bars, [start, end], AXIS + this.lane * (lane + 1) - 3 - tall, tall, style);
    }));
    this.drawRoute(labels, rect);
    const shade = { fill: BREAK, opacity: 0.85, "pointer-events": "none", class: "break" };
    for (const pause of this.breaks) rect(breaks, pause, AXIS, height - AXIS, shade);
    this.laneBreaks.forEach((pauses, lane) => pauses.forEach(pause => rect(breaks, pause, AXIS + this.lane * lane, this.lane, shade)));
    this.describe(this.chosen);
  }

  // The way of the chosen job's order through the shop.
  drawRoute(parent, rect) {
    const order = this.chosen?.order ?? null, steps = order === null ? [] : this.jobs.filter(job => job.order === order);
    const pen = { fill: "none", stroke: INK, "stroke-width": 2, "pointer-events": "none" };
    const point = (job, time) => `${Math.max(this.xOf(time), this.left)},${AXIS + this.lane * job.lane + 24}`;
    for (const job of steps) {
      rect(parent, job.span, AXIS + this.lane * job.lane + 6, 36, { ...pen, class: "step" });
      for (const next of job.next.map(row => this.jobs[row]).filter(next => next.order === order))
        add(parent, "polyline", { ...pen, class: "route", points: `${point(job, job.span[1])} ${point(next, next.span[0])}` });
    }
  }

  // A tick within a fold stands where work goes on.
  drawAxis(parent, height) {
    const [from, to] = this.view.map(place => this.scale.time(place));
    const least = (this.view[1] - this.view[0]) * 95 / (this.width - this.left), power = 10 ** Math.floor(Math.log10(least));
    const step = this.dated ? STEPS.find(each => each >= least) || Math.ceil(least / DAY) * DAY
      : power * [1, 2, 5, 10].find(each => each * power >= least);
    const origin = this.dated ? FIRST_MONDAY : 0, daily = step >= (this.scale.times.length ? 6 * HOUR : DAY);
    const first = Math[daily && this.dated && step <= DAY ? "floor" : "ceil"]((from - origin) / step);
    let day = "", last = "", taken = -Infinity, dayTaken = -Infinity;
    for (let count = 0; count < 5000 && origin + (first + count) * step <= to; count++) {
      const time = this.scale.resumed(Math.max(origin + (first + count) * step, from)), x = this.xOf(time);
      const text = this.dated && new Date(time).toUTCString();
      const lower = !text ? `${+time.toPrecision(12)}` : daily ? text.slice(0, 11) : text.slice(17, 22);
      const upper = !text ? this.unit : daily ? text.slice(12, 16) : text.slice(0, 16);
      if (x < taken || (text && daily && lower === last)) continue;
      add(parent, "line", { x1: x, x2: x, y1: AXIS - 18, y2: height, stroke: "#c3cad2" });
      add(parent, "text", { x: x + 3, y: AXIS - 6, class: "tick" }, last = lower);
      taken = x + LETTER * lower.length + 8;
      if (upper === day || x < dayTaken) continue;
      add(parent, "text", { x: x + 3, y: AXIS - 24, "font-weight": 700 }, day = upper);
      dayTaken = x + LETTER * upper.length + 12;
    }
  }
}

document.querySelectorAll(".chart").forEach((root, id) => new Chart(root, id));
