// The Gantt chart. It draws only what is in view, and puts users' text into the page only as text.
"use strict";

// Paul Tol's light scheme, which the colour-blind can tell apart. Further families add a hatch.
const COLOURS = ["#77aadd", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#ee8866", "#aaaa00"];
const HATCHES = ["", "M0 8L8 0", "M0 4H8", "M0 0L8 8"];
const INK = "#1d232a", LATE = "#b3261e", BREAK = "#d9dde2";
const LANE = 56, AXIS = 40, LETTER = 6.6, LEGEND_FAMILIES = 32;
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

function clipped(text, width) {
  const letters = [...text], room = Math.floor(width / LETTER / (/[\u2e80-\uffef]/.test(text) ? 2 : 1));
  return letters.length <= room ? text : room < 4 ? "" : letters.slice(0, room - 1).join("") + "…";
}

class Chart {
  constructor(root, id) {
    Object.assign(this, JSON.parse(root.firstElementChild.textContent), { root, id, chosen: null, found: null });
    const first = this.jobs.reduce((time, job) => Math.min(time, (job.setup || job.span)[0]), this.dated ? Infinity : 0);
    const last = this.jobs.reduce((time, job) => Math.max(time, job.span[1]), first);
    this.whole = [first, last > first ? last + (last - first) / 100 : first + (this.dated ? HOUR : 1)];
    this.addTools();
    this.svg = add(root, "svg", { class: "gantt", tabindex: 0, role: "application", "aria-label": "Gantt chart" });
    this.addFills();
    this.scene = add(this.svg, "g");
    this.details = add(root, "div", { class: "details", role: "status" });
    this.addLegend();
    this.listen();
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

  addFills() {
    const definitions = add(this.svg, "defs"), count = Math.min(this.families.length || 1, COLOURS.length * HATCHES.length);
    this.fills = Array.from({ length: count }, (_, family) => {
      const colour = COLOURS[family % COLOURS.length], d = HATCHES[Math.floor(family / COLOURS.length)];
      if (!d) return colour;
      const id = `fill-${this.id}-${family}`;
      const pattern = add(definitions, "pattern", { id, width: 8, height: 8, patternUnits: "userSpaceOnUse" });
      add(pattern, "rect", { width: 8, height: 8, fill: colour });
      add(pattern, "path", { d, stroke: "#fff", "stroke-width": 2 });
      return `url(#${id})`;
    });
  }

  addLegend() {
    const legend = add(this.root, "div", { class: "legend" });
    const entries = this.families.slice(0, LEGEND_FAMILIES).map((name, family) => [name, this.fills[family], 14]);
    if (this.jobs.some(job => job.setup)) entries.push(["changeover", INK, 6]);
    if (this.breaks.length || this.laneBreaks.flat().length) entries.push(["break", BREAK, 14]);
    for (const [name, fill, height] of [...entries, ["late: a bar underneath", LATE, 4]]) {
      const entry = add(legend, "span");
      add(add(entry, "svg", { width: 20, height, "aria-hidden": true }), "rect", { width: 20, height, fill });
      entry.append(clipped(name, 260));
    }
  }

  listen() {
    const timeAt = event => this.timeAt(event.clientX - this.svg.getBoundingClientRect().left);
    let grabbed = null;
    this.svg.addEventListener("wheel", event => {
      if (!(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.zoom(event.deltaY > 0 ? 1.4 : 1 / 1.4, timeAt(event));
    }, { passive: false });
    this.svg.onpointerdown = event => {
      const job = this.jobs[event.target.dataset.job];
      grabbed = timeAt(event);
      if (job && job.order !== null) requestAnimationFrame(() => { this.chosen = job; this.draw(); });
    };
    this.svg.onpointermove = event => {
      if (event.buttons && grabbed !== null) this.show(...this.view.map(time => time + grabbed - timeAt(event)));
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

  xOf(time) { return this.left + (time - this.view[0]) / (this.view[1] - this.view[0]) * (this.width - this.left); }
  timeAt(x) { return this.view[0] + (x - this.left) / (this.width - this.left) * (this.view[1] - this.view[0]); }

  zoom(factor, centre = this.chosen ? this.chosen.span[0] : (this.view[0] + this.view[1]) / 2) {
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
    const [start, end] = job ? job.span : this.view;
    const length = Math.max(Math.min(this.view[1] - this.view[0], 25 * (end - start) || Infinity), end - start);
    if (start >= this.view[0] && end <= this.view[1] && length === this.view[1] - this.view[0]) this.draw();
    else this.show((start + end - length) / 2, (start + end + length) / 2);
  }

  describe(job) {
    const lines = job ? [
      job.name, this.families.length && `Family: ${this.families[job.family]}`,
      this.lanes[job.lane] && `Machine: ${this.lanes[job.lane]}`,
      ...["Starts", "Ends", "Due"].map((word, at) => `${word}: ${job.times[at]}`),
      job.late ? `Late by ${job.late} ${this.unit}` : !job.next.length && "On time", `Cost: ${job.cost}`,
    ] : [];
    this.details.textContent = lines.filter(Boolean).join("\n");
    if (!job) return;
    const top = this.svg.getBoundingClientRect().top - this.root.getBoundingClientRect().top;
    this.details.style.left = `${Math.max(Math.min(this.xOf(job.span[0]), this.width - 260), this.left)}px`;
    this.details.style.top = `${top + AXIS + LANE * (job.lane + 1)}px`;
  }

  draw(width = this.root.clientWidth) {
    const height = AXIS + LANE * this.lanes.length, [from, to] = this.view, found = this.found && new Set(this.found);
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
    this.lanes.forEach((name, lane) => add(labels, "text", { y: AXIS + LANE * lane + 28 }, clipped(name, this.left - 6)));
    this.jobs.forEach((job, number) => {
      const y = AXIS + LANE * job.lane, shared = { "data-job": number, class: found && !found.has(job) ? "faded" : "" };
      if (job.setup) rect(bars, job.setup, y + 19, 10, { fill: INK, ...shared });
      if (job.late) rect(bars, job.span, y + 45, 5, { fill: LATE, ...shared });
      const fill = this.fills[job.family % this.fills.length];
      const [x, room] = rect(bars, job.span, y + 6, 36, width => ({ fill, stroke: width > 4 ? "#fff" : "none", ...shared })) || [];
      if (room > 12) add(labels, "text", { x: x + 3, y: y + 28, class: shared.class }, clipped(job.name, room - 5));
      if (job === this.chosen) rect(labels, job.span, y + 6, 36, { fill: "none", stroke: INK, "stroke-width": 3 });
    });
    this.drawRoute(labels, rect);
    const shade = { fill: BREAK, opacity: 0.85, "pointer-events": "none", class: "break" };
    for (const pause of this.breaks) rect(breaks, pause, AXIS, height - AXIS, shade);
    this.laneBreaks.forEach((pauses, lane) => pauses.forEach(pause => rect(breaks, pause, AXIS + LANE * lane, LANE, shade)));
    this.describe(this.chosen);
  }

  // The way of the chosen job's order through the shop.
  drawRoute(parent, rect) {
    const order = this.chosen?.order ?? null, steps = order === null ? [] : this.jobs.filter(job => job.order === order);
    const pen = { fill: "none", stroke: INK, "stroke-width": 2, "pointer-events": "none" };
    const point = (job, time) => `${Math.max(this.xOf(time), this.left)},${AXIS + LANE * job.lane + 24}`;
    for (const job of steps) {
      rect(parent, job.span, AXIS + LANE * job.lane + 6, 36, { ...pen, class: "step" });
      for (const next of job.next.map(row => this.jobs[row]).filter(next => next.order === order))
        add(parent, "polyline", { ...pen, class: "route", points: `${point(job, job.span[1])} ${point(next, next.span[0])}` });
    }
  }

  drawAxis(parent, height) {
    const [from, to] = this.view, least = (to - from) * 95 / (this.width - this.left), power = 10 ** Math.floor(Math.log10(least));
    const step = this.dated ? STEPS.find(each => each >= least) || Math.ceil(least / DAY) * DAY
      : power * [1, 2, 5, 10].find(each => each * power >= least);
    const origin = this.dated ? FIRST_MONDAY : 0, first = Math.ceil((from - origin) / step);
    let day = "";
    for (let count = 0; count < 100 && origin + (first + count) * step <= to; count++) {
      const time = origin + (first + count) * step, x = this.xOf(time), text = this.dated && new Date(time).toUTCString();
      add(parent, "line", { x1: x, x2: x, y1: AXIS - 18, y2: height, stroke: "#c3cad2" });
      const lower = !text ? `${+time.toPrecision(12)}` : step < DAY ? text.slice(17, 22) : text.slice(0, 11);
      const upper = !text ? this.unit : step < DAY ? text.slice(0, 16) : text.slice(12, 16);
      add(parent, "text", { x: x + 3, y: AXIS - 6, class: "tick" }, lower);
      if (upper !== day) add(parent, "text", { x: x + 3, y: AXIS - 24, "font-weight": 700 }, upper);
      day = upper;
    }
  }
}

document.querySelectorAll(".chart").forEach((root, id) => new Chart(root, id));
