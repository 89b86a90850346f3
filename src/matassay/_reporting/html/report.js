// The verdict grid and its details. Users' text enters the page only through text nodes.
"use strict";

const WORST_FIRST = ["error", "fail", "known", "pass", "inconclusive", "skipped"];
const PLOTTED_AT_FIRST = 6;
const views = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function element(tag, attributes, ...children) {
  const node = Object.assign(document.createElement(tag), attributes);
  node.append(...children);
  return node;
}

const fixed = (value) => (value === null ? "–" : value.toFixed(1));
const short = (value) => (value >= 1e300 ? "∞" : value >= 1e4 || (value < 0.01 && value > 0) ? value.toExponential(1) : String(+value.toPrecision(3)));
const number = (text, tag = "td") => element(tag, { className: "number" }, text);

function duration(seconds) {
  if (seconds === null) return "–";
  const [unit, scale] = seconds >= 1 ? ["s", 1] : seconds >= 1e-3 ? ["ms", 1e-3] : ["µs", 1e-6];
  return `${+(seconds / scale).toPrecision(3)} ${unit}`;
}

// Expands the indices that keep the file small, and chooses what to plot at first.
function unpack(view) {
  if (view.families) return view;
  for (const implementation of view.implementations) {
    implementation.results = implementation.rows.map(([index, verdict, digits, seconds, checks, message, rerun, iterations, history]) => {
      const [id, family, size, condition, parameters] = view.cases[index];
      const text = view.texts;
      return { id, family, size, condition, parameters, iterations, history, digits, seconds, checks, verdict: text[verdict], message: text[message], rerun: text[rerun] };
    });
    implementation.broken = implementation.results.some(isBroken);
    implementation.passes = implementation.results.filter((result) => result.verdict === "pass").length;
  }
  view.families = [...new Set(view.cases.map(([, family]) => family))].sort();
  view.implementations.sort((a, b) => b.broken - a.broken);
  const failing = view.implementations.filter((each) => each.broken);
  const others = view.implementations.filter((each) => !each.broken);
  others.sort((a, b) => b.passes - a.passes || a.seconds - b.seconds);
  const half = PLOTTED_AT_FIRST / 2;
  for (const each of [...failing.slice(0, half), ...others, ...failing.slice(half)].slice(0, PLOTTED_AT_FIRST)) each.plotted = true;
  return view;
}

function gridRow(view, implementation) {
  const tick = element("input", { type: "checkbox", checked: Boolean(implementation.plotted) });
  tick.onchange = () => {
    implementation.plotted = tick.checked;
    drawPlots(view);
  };
  const claim = implementation.claim === "stable" ? "" : ` (${implementation.claim})`;
  const label = element("label", { title: implementation.name }, tick, implementation.name, element("span", { className: "muted" }, claim));
  const byFamily = groupBy(implementation.results, (result) => result.family);
  const cells = view.families.map((family) => {
    const results = byFamily.get(family);
    if (!results) return element("td");
    const counts = WORST_FIRST.map((verdict) => [verdict, results.filter((result) => result.verdict === verdict).length]).filter(([, count]) => count);
    const [verdict, count] = counts[0];
    const title = `${family}: ${counts.map(([name, n]) => `${n} ${name}`).join(", ")}`;
    const mark = { pass: "", fail: "✕", error: "!", known: "k", inconclusive: "?" }[verdict];
    const button = element("button", { className: verdict, title }, verdict === "skipped" ? "–" : mark + count);
    button.onclick = () => showDetails(view, implementation, family, results, button);
    return element("td", { className: "cell" }, button);
  });
  const slowdown = implementation.slowdown === null ? "–" : `${fixed(implementation.slowdown)}×`;
  const figures = [fixed(implementation.digits), fixed(implementation.worst), duration(implementation.seconds), slowdown];
  implementation.row = element("tr", {}, element("th", {}, label), ...figures.map((text) => number(text)), ...cells);
  return implementation.row;
}

function showDetails(view, implementation, family, results, button) {
  byId("grid").querySelector('[aria-pressed="true"]')?.removeAttribute("aria-pressed");
  button.setAttribute("aria-pressed", "true");
  const sorted = [...results].sort((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict));
  const rows = sorted.map((result) => {
    const checks = result.checks.map(([name, ratio, threshold]) =>
      element("span", { className: ratio < threshold ? "check" : "check bad" }, `${view.texts[name]} ${short(ratio)} / ${threshold}`));
    const notes = [element("div", { className: "muted" }, result.message)];
    if (result.rerun) notes.push(element("code", {}, result.rerun));
    const verdict = element("span", { className: `chip ${result.verdict}` }, result.verdict);
    const figures = [result.condition === null ? "–" : short(result.condition), fixed(result.digits), duration(result.seconds)];
    return element("tr", {}, element("td", {}, result.id), element("td", {}, verdict), ...figures.map((text) => number(text)), element("td", {}, ...checks, ...notes));
  });
  const headings = ["case", "verdict", "κ", "digits", "time", "checks: ratio / threshold"].map((text) => element("th", {}, text));
  byId("details").replaceChildren(
    element("h2", {}, `${implementation.name} on ${family}`),
    element("table", {}, element("tr", {}, ...headings), ...rows));
  byId("details").hidden = false;
  byId("details").scrollIntoView({ block: "nearest" });
}

function applyFilter(view) {
  const wanted = byId("filter").value.toLowerCase();
  for (const each of view.implementations) each.row.hidden = !each.name.toLowerCase().includes(wanted);
}

function show(view) {
  const figures = ["digits", "worst", "time", "vs best"].map((text) => number(text, "th"));
  const families = view.families.map((family) => element("th", { className: "family", title: family }, element("span", {}, family)));
  byId("grid").replaceChildren(
    element("thead", {}, element("tr", {}, element("th", {}, "implementation"), ...figures, ...families)),
    element("tbody", {}, ...view.implementations.map((each) => gridRow(view, each))));
  byId("details").hidden = true;
  // Under an overview, the advice is for the task that is open.
  if (byId("overview")) for (const row of document.querySelectorAll("#picks tr, .ladder")) row.hidden = row.dataset.task !== view.task;
  byId("filter").oninput = () => applyFilter(view);
  applyFilter(view);
  const withHistory = new Set(view.implementations.flatMap((each) => each.results.filter((result) => result.history).map((result) => result.id)));
  byId("history-case").replaceChildren(...[...withHistory].map((id) => element("option", { value: id }, id)));
  // The case to open on has the most points to show.
  const points = new Map();
  for (const each of view.implementations) {
    for (const { id, history, verdict } of each.results) if (history && verdict === "pass") points.set(id, (points.get(id) ?? 0) + history.length);
  }
  if (points.size) byId("history-case").value = [...points].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
  byId("history-case").onchange = () => drawPlots(view);
  drawPlots(view);
}

const hasFailures = (view) => view.broken;
byId("view").append(...views.map((view) => element("option", {}, `${view.task}, ${view.dtype}${hasFailures(view) ? " ✕" : ""}`)));
byId("view").selectedIndex = Math.max(0, views.findIndex(hasFailures));
byId("view").onchange = () => show(unpack(views[byId("view").selectedIndex]));
for (const button of document.querySelectorAll("#overview button")) {
  button.onclick = () => {
    const own = views.filter((view) => view.task === button.dataset.task);
    byId("view").selectedIndex = views.indexOf(own.find(hasFailures) ?? own[0]);
    byId("view").onchange();
    byId("explorer").scrollIntoView();
  };
}
if (views.length) byId("view").onchange();
else byId("explorer").hidden = true;
