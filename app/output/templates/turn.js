// The deformed pipe on a plain canvas, far faces first. It needs no WebGL, so it works in any browser.
(() => {
  "use strict";
  const SIDES = 20, LIGHT = [-0.2, 0.6, 0.77];
  const $ = (id) => document.getElementById(id);
  const data = JSON.parse($("views").textContent);
  const canvas = $("turn").querySelector("canvas"), pen = canvas.getContext("2d", { willReadFrequently: true });
  if (!pen) return;
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const announce = (detail) => document.dispatchEvent(new CustomEvent("place", { detail }));
  let stage, paint, rings, lines, lineAt, camera, home, scene, seen, waiting = false;
  const places = {}; // the cursor and the pin, as plots.js announces them

  function axes() {
    const { azimuth: a, elevation: e } = camera, { sin, cos } = Math;
    return [[cos(a), sin(a), 0], [-sin(a) * sin(e), cos(a) * sin(e), cos(e)], [sin(a) * cos(e), -cos(a) * cos(e), sin(e)]];
  }

  function reset() {
    camera = { azimuth: stage.azimuth, elevation: stage.elevation };
    const points = [...stage.centre, ...stage.route, ...stage.ground.flat()];
    const [x, y] = axes().map((axis) => {
      const along = points.map((point) => dot(point, axis));
      return [Math.min(...along), Math.max(...along)];
    });
    camera.shift = [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2];
    camera.width = Math.max(1.12 * (x[1] - x[0]), 1.25 * (y[1] - y[0]) * canvas.clientWidth / canvas.clientHeight);
    home = JSON.stringify(camera);
    draw();
  }

  function colour(level, shade) {
    const where = Math.min(Math.max(level / 255, 0), 1) * (paint.colours.length - 1);
    const below = Math.min(Math.floor(where), paint.colours.length - 2), share = where - below;
    const part = (stop, n) => parseInt(paint.colours[stop].slice(n, n + 2), 16);
    return `rgb(${[1, 3, 5].map((n) => Math.round(shade * (part(below, n) * (1 - share) + part(below + 1, n) * share)))})`;
  }

  function draw() {
    waiting = false;
    const ratio = window.devicePixelRatio || 1, width = canvas.clientWidth, height = canvas.clientHeight;
    if (!width) return;
    canvas.width = width * ratio;
    canvas.height = height * ratio;
    pen.scale(ratio, ratio);
    pen.lineJoin = "round";
    const view = axes(), zoom = width / camera.width;
    seen = (p) => [width / 2 + zoom * (dot(p, view[0]) - camera.shift[0]),
      height / 2 - zoom * (dot(p, view[1]) - camera.shift[1]), dot(p, view[2])];
    const trace = (points) => {
      pen.beginPath();
      points.forEach((point) => pen.lineTo(point[0], point[1]));
    };
    const line = (points, style, thickness) => {
      trace(points.map(seen));
      pen.strokeStyle = style;
      pen.lineWidth = thickness;
      pen.stroke();
    };
    const ground = () => {
      for (const part of lines) {
        const edges = [0, 1].map((side) => stage.ground.slice(...part).map((pair) => pair[side]));
        trace([...edges[0], ...[...edges[1]].reverse()].map(seen));
        pen.globalAlpha = data.style.opacity;
        pen.fillStyle = data.style.ground;
        pen.fill();
        pen.globalAlpha = 1;
        edges.forEach((points) => line(points, data.style.lines, 0.6));
      }
      stage.ties.forEach((points) => line(points, data.style.lines, 0.6));
    };

    if (camera.elevation >= 0) ground();
    lines.forEach((part) => line(stage.route.slice(...part), data.style.route, 1));
    const flat = rings.map((ring) => ring.map((wall) => seen(wall.point))), faces = [];
    const light = [0, 1, 2].map((n) => dot(LIGHT, view.map((axis) => axis[n])));
    for (let ring = 0; ring + 1 < rings.length; ring++) {
      if (lineAt[ring] !== lineAt[ring + 1]) continue;
      const level = (paint.levels[ring] + paint.levels[ring + 1]) / 2;
      for (let side = 0; side < SIDES; side++) {
        const next = (side + 1) % SIDES;
        const corners = [flat[ring][side], flat[ring][next], flat[ring + 1][next], flat[ring + 1][side]];
        const lit = (dot(rings[ring][side].normal, light) + dot(rings[ring][next].normal, light)) / 2;
        const outside = dot(rings[ring][side].normal, view[2]) + dot(rings[ring][next].normal, view[2]) > 0;
        // The far wall shows only through the open ends, so it goes behind all else.
        faces.push({ corners, level, shade: 0.5 + 0.5 * Math.max(lit, 0), depth: corners[0][2] + corners[2][2] - (outside ? 0 : 1e6) });
      }
    }
    pen.lineWidth = 0.7;
    for (const face of faces.sort((a, b) => a.depth - b.depth)) {
      trace(face.corners);
      pen.closePath();
      pen.fillStyle = pen.strokeStyle = colour(face.level, face.shade);
      pen.fill();
      pen.stroke();
    }
    if (camera.elevation < 0) ground();
    pen.font = "11px sans-serif";
    pen.fillStyle = "#7a6337";
    stage.ties.forEach((tie, n) => {
      const foot = tie.map(seen).sort((a, b) => b[1] - a[1])[0];
      pen.fillText(stage.marks[n], foot[0] + 3, foot[1] + 14);
    });
    scene = pen.getImageData(0, 0, canvas.width, canvas.height);
    drawPlaces();
  }

  function drawPlaces() {
    if (!scene) return;
    pen.putImageData(scene, 0, 0);
    for (const [kind, { chainage, line }] of Object.entries(places)) {
      const n = stage.chainage.findIndex((at, k) => k > 0 && at >= chainage && lineAt[k - 1] === line && lineAt[k] === line);
      if (chainage == null || n < 0 || chainage < stage.chainage[lineAt.indexOf(line)]) continue;
      const share = (chainage - stage.chainage[n - 1]) / (stage.chainage[n] - stage.chainage[n - 1] || 1);
      pen.beginPath();
      rings[n].forEach(({ point }, side) => {
        const [x, y] = seen(point.map((part, k) => share * part + (1 - share) * rings[n - 1][side].point[k]));
        pen.lineTo(x, y);
      });
      pen.closePath();
      for (const [style, thickness] of [["#fff", 5], [kind === "pin" ? "#c0392b" : "#22303c", 2.2]]) {
        [pen.strokeStyle, pen.lineWidth] = [style, thickness];
        pen.stroke();
      }
      if (kind === "pin") continue;
      const [x, y] = seen(stage.centre[n]), text = `${Number(chainage.toFixed(2))} ${data.unit}`;
      [pen.strokeStyle, pen.fillStyle, pen.lineWidth] = ["#fff", "#22303c", 3];
      pen.strokeText(text, x + 8, y - 24);
      pen.fillText(text, x + 8, y - 24);
    }
  }

  function point(event) {
    let best = { far: 40, chainage: null, line: "" };
    const flat = stage.centre.map(seen);
    flat.slice(1).forEach(([x, y], n) => {
      if (lineAt[n] !== lineAt[n + 1]) return;
      const [x0, y0] = flat[n], dx = x - x0, dy = y - y0, [start, end] = stage.chainage.slice(n);
      const share = Math.min(Math.max(((event.offsetX - x0) * dx + (event.offsetY - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
      const far = Math.hypot(x0 + share * dx - event.offsetX, y0 + share * dy - event.offsetY);
      if (far < best.far) best = { far, chainage: start + share * (end - start), line: lineAt[n] };
    });
    announce(best);
  }

  function redraw() {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  function chooseResult() {
    paint = stage.paints[$("result").selectedIndex];
    [$("low").textContent, $("high").textContent] = paint.ends;
    $("range").textContent = `${paint.label}: ${paint.range}`;
    $("ramp").style.background = `linear-gradient(to right, ${paint.colours})`;
  }

  function chooseStage() {
    stage = data.stages[$("stage").selectedIndex];
    lineAt = stage.lines.flatMap(([name, count]) => Array(count).fill(name));
    lines = stage.lines.map(([name]) => [lineAt.indexOf(name), lineAt.lastIndexOf(name) + 1]);
    rings = stage.centre.map((centre, n) => Array.from({ length: SIDES }, (_, side) => {
      const angle = 2 * Math.PI * side / SIDES;
      const out = centre.map((_, k) => stage.first[n][k] * Math.cos(angle) + stage.second[n][k] * Math.sin(angle));
      return { point: out.map((part, k) => centre[k] + part), normal: out.map((part) => part / (Math.hypot(...out) || 1)) };
    }));
    const before = $("result").value;
    $("result").replaceChildren(...stage.paints.map(({ label }) => new Option(label, label, false, label === before)));
    $("caption").textContent = stage.caption;
    chooseResult();
    reset();
  }

  function turn(across, down) {
    camera.azimuth -= across / 150;
    camera.elevation = Math.min(Math.max(camera.elevation + down / 150, -Math.PI / 2), Math.PI / 2);
    redraw();
  }

  function zoom(factor) {
    camera.width /= factor;
    redraw();
  }

  let last = null;
  canvas.onpointerdown = (event) => {
    last = event;
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointerup = canvas.onpointercancel = () => (last = null);
  canvas.onpointermove = (event) => {
    if (!last) return seen && point(event);
    const across = event.clientX - last.clientX, down = event.clientY - last.clientY;
    last = event;
    if (!event.shiftKey) return turn(across, down);
    const size = camera.width / canvas.clientWidth;
    camera.shift = [camera.shift[0] - across * size, camera.shift[1] + down * size];
    redraw();
  };
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && document.activeElement !== canvas) return; // or the page could not be scrolled past it
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15);
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
    if (step) turn(...step);
    else if (["+", "=", "-"].includes(event.key) && !event.ctrlKey) zoom(event.key === "-" ? 1 / 1.15 : 1.15);
    else return;
    event.preventDefault();
  };
  canvas.onpointerleave = () => announce({ chainage: null });
  document.addEventListener("place", ({ detail }) => {
    places[detail.pinned ? "pin" : "cursor"] = detail;
    drawPlaces();
  });
  $("stage").addEventListener("change", chooseStage);
  $("result").onchange = () => {
    chooseResult();
    draw();
  };
  $("reset").onclick = reset;
  document.addEventListener("remember", ({ detail }) => {
    detail.camera = JSON.stringify(camera) === home ? null : camera;
    detail.result = $("result").value;
  });
  document.addEventListener("recalled", ({ detail }) => { // plots.js has chosen the stage by now
    if (stage.paints.some(({ label }) => label === detail.result)) $("result").value = detail.result;
    camera = detail.camera ?? camera;
    chooseResult();
    draw();
  });
  window.addEventListener("resize", redraw);
  $("turn").hidden = false;
  chooseStage();
  document.body.classList.add("turnable");
})();
