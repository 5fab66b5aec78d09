"use strict";

// More steps than this in view are averaged, so that a year is drawn at once.
const MOST_STEPS_IN_VIEW = 400;
const settings = JSON.parse(document.getElementById("settings").textContent);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// Reading a chart

function revive(_, value) {
  if (typeof value?.floats !== "string") return value;
  const text = atob(value.floats);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

function timesOf(runs) {
  const times = [];
  let time = 0;
  for (const [increase, count] of runs) for (let i = 0; i < count; i++) times.push((time += increase));
  return times;
}

// Times are on the model's clock, and go to and from Plotly as text so that the reader's zone does not shift them.
const stamp = (seconds) => new Date(1000 * seconds).toISOString().slice(0, 19);

function secondsOf(text) {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = text.match(/\d+/g).map(Number);
  return Date.UTC(year, month - 1, day, hour, minute, second) / 1000;
}

// Averaging what is in view

// The first step of each group of this length, and then the step after the last. No group spans a hole.
function groupsOf({ start, end }, first, stop, length) {
  const bucket = (step) => Math.floor((start[step] - start[0]) / length);
  const opens = (step) => !length || step === start.length || bucket(step) !== bucket(step - 1) || start[step] > end[step - 1];
  while (first > 0 && !opens(first)) first--;
  while (!opens(stop)) stop++;
  const edges = [first];
  for (let step = first + 1; step <= stop; step++) if (opens(step)) edges.push(step);
  return edges;
}

function meansOf(values, { start, end }, edges) {
  return edges.slice(1).map((stop, group) => {
    let sum = 0, seconds = 0;
    for (let step = edges[group]; step < stop; step++) {
      if (Number.isNaN(values[step])) continue;
      sum += values[step] * (end[step] - start[step]);
      seconds += end[step] - start[step];
    }
    return seconds ? sum / seconds : null;
  });
}

function viewOf({ data, time }, from, to) {
  const { start, end } = time;
  let first = 0, stop = start.length;
  while (first + 2 < stop && end[first + 1] <= from) first++;
  while (stop - 2 > first && start[stop - 2] >= to) stop--;
  let edges = groupsOf(time, first, stop, 0), averagedTo = "";
  for (const [length, words] of settings.lengths) {
    if (edges.length <= MOST_STEPS_IN_VIEW) break;
    const fewer = groupsOf(time, first, stop, length);
    if (fewer.length < edges.length) [edges, averagedTo] = [fewer, words];
  }
  const ends = edges.slice(1).map((step) => end[step - 1]);
  const x = (time.atEnds ? ends : [...edges.slice(0, -1).map((step) => start[step]), ends.at(-1)]).map(stamp);
  const traces = data.map((trace) => {
    const means = meansOf(trace.z ?? trace.y, time, edges);
    if (trace.z) return { ...trace, x, z: [means] };
    return { ...trace, x, y: time.atEnds ? means : [...means, means.at(-1)] };
  });
  return { traces, averagedTo };
}

// Drawing

async function draw(plot) {
  if (plot.dataset.state) return;
  plot.dataset.state = "drawing";
  const figure = plot.closest("figure");
  const chart = JSON.parse(figure.querySelector("script").textContent, revive);
  const layout = { ...chart.layout, template: settings.template };
  const config = {
    responsive: true,
    showTips: false,
    displaylogo: false,
    doubleClick: "reset",
    modeBarButtons: [["toImage", ...(layout.xaxis ? ["zoom2d", "pan2d", "resetScale2d"] : [])]],
    toImageButtonOptions: { filename: figure.dataset.key.replace(/[^\p{L}\p{N}]+/gu, "_"), scale: 2 },
  };
  if (chart.time) await drawOverTime(plot, chart, layout, config);
  else await Plotly.newPlot(plot, chart.data, layout, config);
  if (chart.leadsTo) {
    plot.on("plotly_click", ({ points: [point] }) => {
      // A link of the energy flow has a source, and is numbered apart from the nodes.
      if (!point.source) reveal(plot.closest("article"), chart.leadsTo[point.curveNumber ?? 0]?.[point.pointNumber]);
    });
  }
  plot.dataset.state = "drawn";
}

async function drawOverTime(plot, chart, layout, config) {
  chart.time.start = timesOf(chart.time.start);
  chart.time.end = timesOf(chart.time.end);
  const caption = plot.closest("figure").querySelector(".zoom");
  const whole = viewOf(chart, -Infinity, Infinity);
  const say = ({ averagedTo }) => {
    caption.textContent = averagedTo
      ? `Drawn as means over ${averagedTo}. Drag across the chart to zoom in for more detail.`
      : "Double-click the chart to see all the time again.";
  };
  const ticks = layout.xaxis.tickvals;
  await Plotly.newPlot(plot, whole.traces, layout, config);
  if (whole.averagedTo) say(whole);
  else if (!ticks) return;
  plot.on("plotly_relayout", (change) => {
    if (!Object.keys(change).some((name) => /^xaxis\.(auto)?range/.test(name))) return;
    const [from, to] = change["xaxis.autorange"] ? [-Infinity, Infinity] : plot.layout.xaxis.range.map(secondsOf);
    const { traces, averagedTo } = viewOf(chart, from, to);
    const { x } = traces[0], values = traces[0].z ? "z" : "y";
    const isZoomed = from > chart.time.start[0] || to < chart.time.end.at(-1);
    // An axis with time cut out has fixed ticks, which a zoom would leave behind.
    const axis = ticks ? { "xaxis.tickvals": isZoomed ? x.filter((_, i) => i % Math.ceil(x.length / 7) === 0) : ticks } : {};
    Plotly.update(plot, { x: traces.map(() => x), [values]: traces.map((trace) => trace[values]) }, axis);
    if (whole.averagedTo) say({ averagedTo });
  });
}

// A chart is drawn when it comes near the screen, and fitted again if the window changed while it was hidden.
const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      if (target.dataset.state === "drawn") Plotly.Plots.resize(target);
      else setTimeout(() => draw(target));
    }
  },
  { rootMargin: "400px" },
);
all(".plot").forEach((plot) => watcher.observe(plot));
addEventListener("beforeprint", () => all(".plot").filter((plot) => plot.offsetParent).forEach(draw));

// Choosing

function chooseScenario(number) {
  // The same section stays in view, so that scenarios can be flipped between.
  const before = all("article:not([hidden]) section").find((section) => section.getBoundingClientRect().bottom > 100);
  const top = before?.getBoundingClientRect().top;
  document.getElementById("scenario").value = number;
  for (const part of all("[data-sheet]")) part.hidden = part.dataset.sheet !== number;
  const after = top < innerHeight / 2 && document.getElementById(before.id.replace(/\d+$/, number));
  if (after) scrollBy(0, after.getBoundingClientRect().top - top);
}

document.getElementById("scenario")?.addEventListener("change", (event) => chooseScenario(event.target.value));
for (const link of all("[data-choose]")) link.addEventListener("click", () => chooseScenario(link.dataset.choose));

for (const select of all("select.branch")) {
  const sheet = document.querySelector(`article[data-sheet="${select.parentElement.dataset.sheet}"]`);
  select.addEventListener("change", () => {
    for (const figure of all("figure[data-branch]", sheet)) figure.hidden = figure.dataset.branch !== select.value;
  });
}

function show(choice) {
  const gallery = choice.closest(".gallery"), choices = all(".choice", gallery), chosen = choices.indexOf(choice);
  for (const each of choices) each.hidden = each !== choice;
  all(".tab", gallery).forEach((tab, index) => tab.setAttribute("aria-pressed", index === chosen));
  for (const select of all("select", gallery)) select.value = chosen;
}

function reveal(sheet, key) {
  const choice = all("figure", sheet).find((figure) => figure.dataset.key === key)?.closest(".choice");
  if (!choice) return;
  show(choice);
  choice.closest(".gallery").scrollIntoView({ block: "nearest" });
}

for (const gallery of all(".gallery")) {
  const choices = all(".choice", gallery), select = gallery.querySelector("select");
  all(".tab", gallery).forEach((tab, index) => tab.addEventListener("click", () => show(choices[index])));
  select?.addEventListener("change", () => show(choices[select.value]));
  for (const button of all("[data-step]", gallery)) {
    button.addEventListener("click", () => {
      const next = (select.selectedIndex + Number(button.dataset.step) + choices.length) % choices.length;
      show(choices[select.options[next].value]);
    });
  }
}

// Tables

const byName = new Intl.Collator("en", { numeric: true }).compare;
const numberIn = (text) => Number(text.replace(/[,%]/g, "").replace(/−/g, "-"));

function keepRows(listing, isKept) {
  for (const row of listing.querySelector("tbody").rows) row.hidden = !isKept(row);
}

// Numbers go largest first and names from A, and a second click turns that round. Empty cells stay last.
function sortBy(head) {
  const body = head.closest("table").tBodies[0], text = (row) => row.cells[head.cellIndex].textContent;
  const known = [...body.rows].filter((row) => text(row) !== "–");
  const isNumeric = known.every((row) => !Number.isNaN(numberIn(text(row))));
  const rises = head.ariaSort ? head.ariaSort === "descending" : !isNumeric;
  for (const each of head.parentElement.cells) each.ariaSort = null;
  head.ariaSort = rises ? "ascending" : "descending";
  const order = isNumeric ? (a, b) => numberIn(a) - numberIn(b) : byName;
  body.prepend(...known.sort((a, b) => (rises ? 1 : -1) * order(text(a), text(b))));
}

for (const listing of all(".listing")) {
  const search = listing.querySelector("input");
  search.addEventListener("input", () => {
    const wanted = search.value.toLowerCase();
    keepRows(listing, (row) => [...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted)));
  });
  for (const head of all("th", listing)) head.addEventListener("click", () => sortBy(head));
  for (const group of all(".group", listing)) {
    group.addEventListener("click", () => {
      const members = listing.nextElementSibling;
      Object.assign(members.querySelector("input"), { value: group.textContent, hidden: false });
      keepRows(members, (row) => row.cells[1].textContent === group.textContent);
      show(members);
    });
  }
}
