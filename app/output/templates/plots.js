// Zooming and reading the plots, one cursor along the chainage, and the choice of stage.
// The curves are read back from the SVG, so the page holds each number once.
// The 3-D view joins in through the event "place", whose detail is { chainage, line, pinned }.
(() => {
  "use strict";
  const $ = (id) => document.getElementById(id);
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const about = (element) => JSON.parse(element.dataset.about);
  const showing = (element) => element.closest("figure").offsetParent !== null;
  const lineOf = (element) => element.closest("figure").dataset.line || "";
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const announce = (detail) => document.dispatchEvent(new CustomEvent("place", { detail }));
  const reading = document.body.appendChild(Object.assign(document.createElement("div"), { id: "reading", hidden: true }));
  const plots = new WeakMap();
  let pin = null, drag = null;

  function add(parent, tag, attributes, text) {
    const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text ?? "";
    return element;
  }

  function plotOf(element) {
    if (plots.has(element)) return plots.get(element);
    const home = about(element), [left, top, width, height] = home.box;
    const plot = { element, home, left, top, width, height, x: home.x, y: home.y };
    const value = (pair) => {
      const [across, down] = pair.split(",").map(parseFloat);
      return [home.x[0] + (across - left) / width * (home.x[1] - home.x[0]), home.y[1] - (down - top) / height * (home.y[1] - home.y[0])];
    };
    plot.curves = all("[data-name]", element).map((path) => {
      const pieces = path.getAttribute("d").split("M").slice(1).map((piece) => piece.trim().split(" ").map(value));
      return { name: path.dataset.name, limit: "limit" in path.dataset, colour: path.getAttribute("stroke"), pieces };
    });
    plots.set(element, plot);
    return plot;
  }
  const across = (plot, x) => plot.left + (x - plot.x[0]) / (plot.x[1] - plot.x[0]) * plot.width;
  const down = (plot, y) => plot.top + (plot.y[1] - y) / (plot.y[1] - plot.y[0]) * plot.height;
  const xAt = (plot, pixel) => plot.x[0] + (pixel - plot.left) / plot.width * (plot.x[1] - plot.x[0]);
  const pointer = (element, event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(element.getScreenCTM().inverse());

  // Where a curve steps or turns back it has several values.
  function valuesAt(curve, x) {
    const found = [];
    for (const piece of curve.pieces) piece.forEach((point, n) => {
      const before = piece[n - 1];
      if (point[0] === x) found.push(point[1]);
      else if (before && (before[0] - x) * (point[0] - x) < 0)
        found.push(before[1] + (x - before[0]) / (point[0] - before[0]) * (point[1] - before[1]));
    });
    return found;
  }

  function ticks([low, high], count) {
    const rough = (high - low) / Math.max(count, 2.5), power = 10 ** Math.floor(Math.log10(rough));
    const step = [1, 2, 5, 10].find((one) => one * power >= rough * (1 - 1e-9)) * power, found = [];
    const places = clamp(-Math.floor(Math.log10(step) + 1e-9), 0, 12);
    for (let n = Math.ceil(low / step); n * step <= high; n++) found.push([n * step, (n * step).toFixed(places).replace("-", "−")]);
    return found;
  }

  function heights(plot, x) {
    const { home } = plot;
    if (x === home.x) return home.y;
    const seen = (curve) => [...curve.pieces.flat().filter(([at]) => at >= x[0] && at <= x[1]).map((point) => point[1]),
      ...valuesAt(curve, x[0]), ...valuesAt(curve, x[1])];
    const results = plot.curves.filter((curve) => !curve.limit).flatMap(seen);
    if (!results.length) return plot.y;
    const range = (values) => values.reduce(([low, high], one) => [Math.min(low, one), Math.max(high, one)], [Infinity, -Infinity]);
    const reach = 1.5 * Math.max(...range(results).map(Math.abs));
    const limits = plot.curves.filter((curve) => curve.limit).flatMap(seen).filter((one) => Math.abs(one) <= reach);
    const [low, high] = range([...results, ...limits]), tall = home.y[1] - home.y[0];
    const half = home.true ? tall / 2 * (x[1] - x[0]) / (home.x[1] - home.x[0]) : Math.max(0.55 * (high - low), 1e-3 * tall);
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  }

  function show(plot, x) {
    const { home, element, left, top, width, height } = plot;
    [plot.y, plot.x] = [heights(plot, x), x];
    const wide = (home.x[1] - home.x[0]) / (x[1] - x[0]), tall = (home.y[1] - home.y[0]) / (plot.y[1] - plot.y[0]);
    const matrix = [wide, 0, 0, tall, across(plot, home.x[0]) - wide * left, down(plot, home.y[1]) - tall * top];
    all(".data", element).forEach((group) => group.setAttribute("transform", `matrix(${matrix})`));
    element.classList.toggle("zoomed", x !== home.x);
    const numbers = element.querySelector(".numbers"), looks = { fill: "#55616b", "font-size": 12 };
    let grid = "";
    numbers.replaceChildren();
    for (const [value, text] of ticks(x, width / 60)) {
      grid += `M${across(plot, value)},${top}v${height}`;
      add(numbers, "text", { x: across(plot, value), y: top + height + 15, "text-anchor": "middle", ...looks }, text);
    }
    for (const [value, text] of ticks(plot.y, height / 22)) {
      grid += `M${left},${down(plot, value)}h${width}`;
      add(numbers, "text", { x: left - 6, y: down(plot, value) + 4, "text-anchor": "end", ...looks }, text);
    }
    element.querySelector(".grid path").setAttribute("d", grid);
  }

  // The panels of a stage zoom together. With no range, each goes back to its own.
  function zoom(plot, range) {
    const sheet = plot.element.closest(".sheet");
    if (range) {
      const [start, end] = [Math.min(plot.home.whole[0], plot.home.x[0]), Math.max(plot.home.whole[1], plot.home.x[1])];
      const size = clamp(range[1] - range[0], 2e-3 * (plot.home.x[1] - plot.home.x[0]), end - start);
      const first = clamp((range[0] + range[1] - size) / 2, start, end - size);
      range = [first, first + size];
    }
    for (const one of sheet ? all(".plot", sheet).map(plotOf) : [plot]) show(one, range ?? one.home.x);
    mark(pin, "pin");
  }

  function mark(place, kind) {
    all(`.${kind}`).forEach((old) => old.remove());
    if (place?.chainage == null) return;
    const looks = { class: kind, stroke: kind === "pin" ? "#c0392b" : "#22303c", "stroke-width": kind === "pin" ? 1.6 : 1 };
    const here = (element, line) => showing(element) && line === place.line;
    for (const element of all(".plot").filter((one) => here(one, lineOf(one)) && about(one).along)) {
      const plot = plotOf(element), x = across(plot, place.chainage);
      if (x >= plot.left - 0.01 && x <= plot.left + plot.width + 0.01) add(element, "path", { d: `M${x},${plot.top}v${plot.height}`, ...looks });
    }
    for (const track of all(".track").filter((one) => here(one, about(one).line))) {
      const { rows } = about(track);
      const [cx, cy] = [1, 2].map((n) => valuesAt({ pieces: [rows.map((row) => [row[0], row[n]])] }, place.chainage)[0]);
      if (cx !== undefined) add(track, "circle", { cx, cy, r: 5, fill: "#fff", ...looks, "stroke-width": 2 });
    }
  }

  // Four digits, and none that the drawing does not hold.
  function number(value, [low, high], digits = 4) {
    const held = 5 - Math.ceil(Math.log10(high - low));
    const places = clamp(Math.min(digits - 1 - Math.floor(Math.log10(Math.abs(value) || 1)), held), 0, 12);
    return String(Number(value.toFixed(places))).replace("-", "−");
  }

  function tell(event, rows) {
    reading.replaceChildren(...rows.map(([colour, text]) => {
      const row = document.createElement("div");
      if (colour) row.appendChild(document.createElement("i")).style.background = colour;
      row.append(text);
      return row;
    }));
    reading.hidden = false;
    const flip = event.clientX + 18 + reading.offsetWidth > innerWidth;
    reading.style.left = `${Math.max(event.clientX + (flip ? -18 - reading.offsetWidth : 18), 0)}px`;
    reading.style.top = `${clamp(event.clientY + 14, 0, innerHeight - reading.offsetHeight)}px`;
  }

  function read(plot, event) {
    const at = pointer(plot.element, event), { home } = plot;
    // A point that was computed is better than one between two, so the cursor snaps to it.
    let x = xAt(plot, at.x), least = Infinity;
    for (const curve of plot.curves) for (const point of curve.limit ? [] : curve.pieces.flat()) {
      const off = across(plot, point[0]) - at.x, far = Math.hypot(off, 0.2 * (down(plot, point[1]) - at.y));
      if (Math.abs(off) < 3 && far < least) [x, least] = [point[0], far];
    }
    const rows = plot.curves.filter((curve) => curve.name || !curve.limit).flatMap((curve) => {
      const values = [...new Set(valuesAt(curve, x).map((value) => number(value, home.y)))].slice(0, 3);
      return values.length ? [[curve.colour, `${curve.name}${curve.name && ": "}${values.join(" and ")} ${home.units[1]}`]] : [];
    });
    tell(event, [["", `${home.along ? "Chainage" : "At"} ${number(x, home.x, 8)} ${home.units[0]}`], ...rows.slice(0, 20)]);
    announce({ chainage: home.along ? x : null, line: lineOf(plot.element) });
    if (!home.along) add(plot.element, "path", { class: "cursor", stroke: "#22303c", d: `M${across(plot, x)},${plot.top}v${plot.height}` });
  }

  function follow(event) {
    let best = { far: 40 };
    for (const track of all("#job .track")) {
      const at = pointer(track, event), { rows, line, unit } = about(track);
      rows.slice(1).forEach(([end, x, y], n) => {
        const [start, x0, y0] = rows[n], dx = x - x0, dy = y - y0;
        const share = clamp(((at.x - x0) * dx + (at.y - y0) * dy) / (dx * dx + dy * dy || 1), 0, 1);
        const far = Math.hypot(x0 + share * dx - at.x, y0 + share * dy - at.y);
        if (far < best.far) best = { far, line, unit, chainage: start + share * (end - start) };
      });
    }
    if (best.chainage === undefined) return leave();
    tell(event, [["", `${best.line ? `${best.line}, chainage` : "Chainage"} ${best.chainage.toFixed(1)} ${best.unit}`]]);
    announce(best);
  }

  function leave() {
    if (!reading.hidden) announce({ chainage: null });
    reading.hidden = true;
  }

  function under(event) {
    return all(".plot", event.target.closest?.("figure") ?? reading).map(plotOf).find((plot) => {
      const at = pointer(plot.element, event);
      return at.x >= plot.left && at.x <= plot.left + plot.width && at.y >= plot.top && at.y <= plot.top + plot.height;
    });
  }

  document.addEventListener("pointerdown", (event) => {
    const plot = event.button === 0 && under(event);
    if (!plot) return;
    event.preventDefault();
    drag = { plot, from: pointer(plot.element, event).x, x: plot.x, moves: event.shiftKey };
  });
  document.addEventListener("pointermove", (event) => {
    if (drag) {
      const { plot, from, x } = drag;
      drag.to = clamp(pointer(plot.element, event).x, plot.left, plot.left + plot.width);
      if (drag.moves) return zoom(plot, x.map((end) => end - (drag.to - from) / plot.width * (x[1] - x[0])));
      drag.band ??= add(plot.element, "path", { fill: "#1f62a5", "fill-opacity": 0.15 });
      return drag.band.setAttribute("d", `M${from},${plot.top}H${drag.to}v${plot.height}H${from}z`);
    }
    const plot = under(event);
    if (plot) read(plot, event);
    else if (event.target.closest?.("#job")) follow(event);
    else leave();
  });
  for (const type of ["pointerup", "pointercancel"]) document.addEventListener(type, () => {
    if (!drag) return;
    const { plot, from, to, band } = drag;
    drag = null;
    band?.remove();
    leave();
    if (type === "pointerup" && band && Math.abs(to - from) > 4) zoom(plot, [Math.min(from, to), Math.max(from, to)].map((end) => xAt(plot, end)));
  });
  document.addEventListener("dblclick", (event) => {
    const plot = under(event);
    if (plot) zoom(plot, plot.x === plot.home.x ? plot.home.whole : null);
  });
  for (const figure of all("figure")) figure.addEventListener("wheel", (event) => {
    const plot = event.ctrlKey && under(event);
    if (!plot) return;
    event.preventDefault();
    const x = xAt(plot, pointer(plot.element, event).x), factor = event.deltaY < 0 ? 0.8 : 1.25;
    zoom(plot, plot.x.map((end) => x + factor * (end - x)));
  }, { passive: false });
  document.addEventListener("scroll", leave);
  document.addEventListener("place", ({ detail }) => mark(detail, detail.pinned ? "pin" : "cursor"));
  window.addEventListener("beforeprint", () => all(".zoomed").map(plotOf).forEach((plot) => show(plot, plot.home.x)));

  function chooseStage() {
    // A zoom holds from stage to stage, so that they can be compared.
    const zoomed = all(".sheet.chosen").map((sheet) => [sheet.dataset.line, all(".zoomed", sheet).map(plotOf)[0]?.x]);
    for (const sheet of all(".sheet[data-stage]"))
      if (sheet.classList.toggle("chosen", Number(sheet.dataset.stage) === $("stage").selectedIndex) && zoomed.length) {
        const first = sheet.querySelector(".plot"), range = new Map(zoomed).get(sheet.dataset.line);
        if (first && (range || sheet.querySelector(".zoomed"))) zoom(plotOf(first), range);
      }
    mark(pin, "pin");
  }

  function goTo(index) {
    $("stage").selectedIndex = index;
    $("stage").dispatchEvent(new Event("change"));
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a.place");
    if (!link) return;
    const { stage, line, chainage, label } = link.dataset;
    pin = { chainage: Number(chainage), line, pinned: true };
    const index = all("#stage option").findIndex((option) => option.dataset.stage === stage);
    if (index >= 0) {
      goTo(index);
      const first = all(".sheet.chosen .plot").find((one) => lineOf(one) === line), plot = first && plotOf(first);
      if (plot && line) {
        event.preventDefault();
        first.closest(".sheet").scrollIntoView({ block: "center" });
      }
      const half = plot && (plot.x[1] - plot.x[0]) / 2;
      if (plot && !(pin.chainage >= plot.x[0] && pin.chainage <= plot.x[1])) zoom(plot, [pin.chainage - half, pin.chainage + half]);
    }
    if ($("pinned")) $("pinned").textContent = `Red line: ${label}`;
    announce(pin);
  });

  // The workbench carries the view over to the figures of the next run, in the detail of these two events.
  const leading = () => all(".sheet.chosen, figure:not(.sheet)").map((figure) => figure.querySelector(".plot")).filter(Boolean).map(plotOf);
  const sortOf = ({ element, home }, n) => `${element.closest(".sheet") ? `line ${lineOf(element)}` : n} ${home.units[0]}`;
  document.addEventListener("remember", ({ detail }) => {
    const option = $("stage")?.selectedOptions[0];
    detail.stage = option?.defaultSelected ? null : option?.text;
    detail.zooms = leading().map((plot, n) => plot.x !== plot.home.x && [sortOf(plot, n), plot.x]).filter(Boolean);
  });
  document.addEventListener("recall", ({ detail }) => {
    const index = all("#stage option").findIndex((option) => option.text === detail.stage), zooms = new Map(detail.zooms);
    if (index >= 0) goTo(index);
    leading().forEach((plot, n) => zooms.has(sortOf(plot, n)) && zoom(plot, zooms.get(sortOf(plot, n))));
    document.dispatchEvent(new CustomEvent("recalled", { detail }));
  });

  document.body.classList.add("live");
  if (!$("stage")) return;
  const count = $("stage").length;
  $("stage").addEventListener("change", chooseStage);
  $("back").onclick = () => goTo(($("stage").selectedIndex + count - 1) % count);
  $("forth").onclick = () => goTo(($("stage").selectedIndex + 1) % count);
  chooseStage();
})();
