// The plots of the implementations that are ticked in the grid.
"use strict";

const COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#7a7a00", "#333333", "#994f00"];
const DASHES = ["solid", "dash", "dot", "dashdot", "longdash"];
const TIME_AXIS = { title: "time", exponentformat: "SI", ticksuffix: "s" };
const isBroken = (result) => result.verdict === "fail" || result.verdict === "error";
// Plotly reads tags and entities in its labels.
const literal = (text) => text.replace(/[&<>]/g, (c) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[c]);
const errorOf = (result) => 10 ** -result.digits;

function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(key(item))) groups.set(key(item), []);
    groups.get(key(item)).push(item);
  }
  return groups;
}

function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function draw(id, title, traces, xaxis, yaxis, stays = false) {
  const axis = (given) => ({ type: "log", exponentformat: "power", minorloglabels: "complete", gridcolor: "#e9ecf0", zeroline: false, ...given, title: { text: given.title } });
  const shown = traces.filter((trace) => trace.x.length);
  // A plot appears only where there is something to show.
  document.getElementById(id).parentElement.hidden = !(shown.length || stays);
  if (!(shown.length || stays)) return;
  const layout = {
    title: { text: title, x: 0, font: { size: 15 } }, xaxis: axis(xaxis), yaxis: axis(yaxis), hovermode: "closest", showlegend: true,
    margin: { l: 70, r: 10, t: 40, b: 45 }, font: { family: "system-ui, sans-serif" },
  };
  Plotly.react(id, shown, layout, { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] });
}

function dots(series, results, x, y, marker = {}) {
  return {
    name: series.label, legendgroup: series.label, mode: "markers", x: results.map(x), y: results.map(y), hoverinfo: "text",
    text: results.map((result) => `${series.label}<br>${literal(result.id)}<br>${result.verdict}, ${result.digits} digits`),
    marker: { color: series.colour, size: 5, opacity: 0.6, ...marker },
  };
}

function line(series, points, shape = "linear") {
  const mode = shape === "linear" ? "lines+markers" : "lines";
  return { name: series.label, mode, x: points.map(([x]) => x), y: points.map(([, y]) => y), line: { color: series.colour, shape } };
}

function errorAgainstCondition(view, plotted) {
  const u = view.roundoff;
  const traces = plotted.map((series) => {
    const results = series.results.filter((result) => result.digits !== null && result.condition !== null && result.condition < 1e300);
    const symbol = results.map((result) => (isBroken(result) ? "x" : "circle"));
    return dots(series, results, (result) => result.condition, errorOf, { symbol, size: symbol.map((s) => (s === "x" ? 7 : 5)) });
  });
  const guides = [["u", 1 / u, u, "dot"], ["κu", 1 / u, 1, "solid"], ["κ²u", u ** -0.5, 1, "dash"]].map(([name, x, y, dash]) => (
    { name, mode: "lines", x: [1, x], y: [u, y], line: { color: "#555", width: 1, dash }, hoverinfo: "name" }));
  const any = traces.some((trace) => trace.x.length);
  draw("condition", "Error against condition number", any ? [...traces, ...guides] : [], { title: "condition number κ" }, { title: "relative error" });
}

function workPrecision(plotted) {
  const timed = plotted.map((series) => series.results.filter((result) => result.seconds && result.digits !== null));
  const clouds = plotted.map((series, k) => ({ ...dots(series, timed[k], (result) => result.seconds, errorOf, { opacity: 0.3 }), showlegend: false }));
  const centres = plotted.filter((_, k) => timed[k].length).map((series) => {
    const results = timed[plotted.indexOf(series)];
    const marker = { color: series.colour, symbol: "diamond", size: 13, line: { color: "#fff", width: 1.5 } };
    return { name: series.label, legendgroup: series.label, mode: "markers", marker, x: [median(results.map((r) => r.seconds))], y: [median(results.map(errorOf))] };
  });
  draw("work", "Work and precision", [...clouds, ...centres], TIME_AXIS, { title: "relative error" });
}

function timeAgainstSize(view, plotted) {
  // In the speed suite, a line style for each ladder.
  const rungs = (series) => view.ladders.map(([title, curves], k) => {
    const curve = line(series, Object.hasOwn(curves, series.name) ? curves[series.name] : []);
    return { ...curve, line: { ...curve.line, dash: DASHES[k % DASHES.length] }, legendgroup: series.label, text: literal(title) };
  }).filter((curve) => curve.x.length).map((curve, k) => ({ ...curve, showlegend: k === 0 }));
  const traces = plotted.flatMap((series) => {
    if (view.ladders.length) return rungs(series);
    const timed = series.results.filter((result) => result.seconds && result.size);
    return line(series, medians(timed, (r) => r.size, (r) => r.size, (r) => r.seconds));
  });
  draw("size", "Time against size", traces, { title: "size", exponentformat: "none" }, TIME_AXIS);
}

// Against the best time of any implementation in the view.
function performanceProfile(view, plotted) {
  const best = new Map();
  for (const each of view.implementations) {
    for (const { id, seconds } of each.results) if (seconds) best.set(id, Math.min(seconds, best.get(id) ?? Infinity));
  }
  const ratios = plotted.map((series) => series.results.filter((r) => r.seconds).map((r) => r.seconds / best.get(r.id)).sort((a, b) => a - b));
  const end = 1.2 * Math.max(2, ...ratios.map((sorted) => sorted.at(-1) ?? 1));
  const traces = plotted.map((series, k) => {
    const steps = ratios[k].map((ratio, i) => [ratio, (i + 1) / view.cases.length]);
    return line(series, steps.length ? [[1, 0], ...steps, [end, steps.at(-1)[1]]] : [], "hv");
  });
  const share = { title: "cases passed", type: "linear", range: [0, 1.02], tickformat: ".0%" };
  draw("profile", "Performance profile", traces, { title: "within this factor of the best time", exponentformat: "none" }, share);
}

function medians(results, key, x, y) {
  return [...groupBy(results, key)].sort((a, b) => a[0] - b[0]).map(([, group]) => [median(group.map(x)), median(group.map(y))]);
}

function convergenceHistories(plotted) {
  const chooser = document.getElementById("history-case");
  const traces = plotted.map((series) => ({ ...line(series, series.results.find((r) => r.id === chooser.value)?.history ?? []), mode: "lines" }));
  // It stays while any case has a history, so that another can be chosen.
  draw("history", "Convergence", traces, { title: "iteration", type: "linear" }, { title: "relative residual" }, chooser.length > 0);
}

// The results on the problems that were run at the most values of one parameter, so that each
// point of a curve speaks of the same problems.
function longestLadders(results, parameter, usable) {
  const inId = new RegExp(`${parameter}[\\d.]+(e-?\\d+)?`);
  const given = results.filter((result) => result.parameters[parameter] > 0);
  const ladders = [...groupBy(given, (result) => result.id.replace(inId, "")).values()].filter((ladder) => ladder.length > 1);
  const longest = Math.max(0, ...ladders.map((ladder) => ladder.length));
  return ladders.filter((ladder) => ladder.length === longest).flat().filter(usable);
}

function workOverTolerance(plotted) {
  const traces = plotted.map((series) => {
    const results = longestLadders(series.results, "rtol", (r) => r.seconds && r.digits !== null);
    return line(series, medians(results, (r) => r.parameters.rtol, (r) => r.seconds, errorOf));
  });
  draw("tolerance", "Work and precision over rtol", traces, TIME_AXIS, { title: "relative error" });
}

function iterationsAgainstPeclet(plotted) {
  const peclet = (result) => result.parameters.peclet;
  // A curve for each problem: a median over schemes would hide how differently they behave.
  const traces = plotted.flatMap((series) => {
    const results = longestLadders(series.results, "peclet", (r) => r.verdict === "pass" && r.iterations);
    return [...groupBy(results, (r) => r.id.replace(/-?peclet[\d.]+(e-?\d+)?/, ""))].map(([problem, ladder], k) => {
      const curve = line(series, medians(ladder, peclet, peclet, (r) => r.iterations));
      const dash = DASHES[k % DASHES.length];
      return { ...curve, line: { ...curve.line, dash }, legendgroup: series.label, showlegend: k === 0, text: literal(problem) };
    });
  });
  draw("peclet", "Iterations against Péclet number", traces, { title: "cell Péclet number", exponentformat: "none" }, { title: "iterations", exponentformat: "none" });
}

function drawPlots(view) {
  const plotted = view.implementations.filter((each) => each.plotted).map((each, k) => (
    { name: each.name, results: each.results, colour: COLOURS[k % COLOURS.length], label: literal(each.name.length > 32 ? `${each.name.slice(0, 15)}…${each.name.slice(-16)}` : each.name) }));
  errorAgainstCondition(view, plotted);
  workPrecision(plotted);
  timeAgainstSize(view, plotted);
  performanceProfile(view, plotted);
  convergenceHistories(plotted);
  workOverTolerance(plotted);
  iterationsAgainstPeclet(plotted);
}
