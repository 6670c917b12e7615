// Pan, zoom, hover and selection on the map. Names are only ever set as text.
function explore(figure, data) {
  const [canvas, ground, tip, card] = ["canvas", "#ground", "#tip", "#card"].map((it) => document.querySelector(it));
  const [pageWidth, pageHeight] = data.size;
  const pointers = new Map();
  // The page is scaled by `zoom` and then moved by `shift`, in its own units.
  let [zoom, shift, view, waiting, dragged, labels] = [1, [0, 0], null, false, 0, []];
  figure.querySelectorAll("title").forEach((title) => title.remove());
  for (const row of document.querySelectorAll(".beside tr[data-terminal]")) {
    row.style.setProperty("--own", data.inks[data.terminals[row.dataset.terminal].colour]);
  }

  function draw() {
    waiting = false;
    const [width, ratio] = [figure.clientWidth, window.devicePixelRatio];
    const unit = width / pageWidth;
    view = { zoom, k: unit * zoom, x: unit * shift[0], y: unit * shift[1], width, height: unit * pageHeight };
    [canvas.width, canvas.height] = [view.width * ratio, view.height * ratio];
    ground.setAttribute("transform", `translate(${shift}) scale(${zoom})`);
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    labels = paint(pen, data, view);
  }

  function move(newZoom, newShift) {
    zoom = newZoom;
    shift = newShift.map((part, axis) => Math.min(0, Math.max(data.size[axis] * (1 - zoom), part)));
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  }

  const inPageUnits = (pixels) => pixels.map((part) => (part * pageWidth) / view.width);
  const pan = (pixels) => move(zoom, inPageUnits(pixels).map((part, axis) => shift[axis] + part));

  const centreOn = (at, newZoom) => move(newZoom, at.map((part, axis) => data.size[axis] / 2 - part * newZoom));

  /** Without a place to keep still, it zooms onto the selected terminal, or else onto the middle. */
  function zoomBy(factor, around) {
    const next = Math.min(400, Math.max(1, zoom * factor));
    if (!around && selected >= 0) return centreOn(data.terminals[selected].at, next);
    move(next, inPageUnits(around ?? [view.width / 2, view.height / 2]).map((part, axis) => part - ((part - shift[axis]) * next) / zoom));
  }

  function where(event) {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** The terminal's mark or label, else the customer, else the area that is under the pointer. */
  function pointedAt(event) {
    const [x, y] = where(event).map((part, axis) => (part - [view.x, view.y][axis]) / view.k);
    const nearest = (count, gap) => {
      let [best, least] = [-1, 4];
      for (let i = 0; i < count; i++) if (gap(i) < least) [best, least] = [i, gap(i)];
      return best;
    };
    const pixels = (left, top) => Math.sqrt((left - x) ** 2 + (top - y) ** 2) * view.k;
    const { terminals, customers } = data;
    const terminal = nearest(terminals.length, (i) => pixels(...terminals[i].at) - terminals[i].radius);
    if (terminal >= 0) return { terminal };
    const [across, down] = where(event);
    const label = labels.find(({ box }) => box[0] <= across && across <= box[2] && box[1] <= down && down <= box[3]);
    if (label?.index >= 0) return { terminal: label.index };
    const customer = nearest(customers.x.length, (i) => {
      const away = pixels(customers.x[i], customers.y[i]);
      return away > 50 ? away : away - dotRadius(data, view, i) / 2;
    });
    if (customer >= 0) return { terminal: customers.terminal[customer], customer };
    const under = document.elementsFromPoint(event.clientX, event.clientY).find((it) => it !== canvas);
    return { terminal: Number(under?.dataset.terminal ?? -1) };
  }

  function fill(box, lines) {
    box.hidden = !lines?.length;
    (box.querySelector("div") ?? box).replaceChildren(...(lines ?? []).map((textContent) => Object.assign(document.createElement("p"), { textContent })));
  }

  function describe({ terminal, customer }) {
    if (customer === undefined) return data.terminals[terminal]?.card.slice(0, 3);
    const { name, demand, distance } = data.customers;
    const shown = (number) => number.toLocaleString("en", { maximumSignificantDigits: 7 });
    const far = `${shown(distance[customer])} ${data.unit ?? ""}`;
    const from = terminal < 0 ? "Not served" : `${far} from ${data.terminals[terminal].label}`;
    return [name[customer] || "Customer", `Demand ${shown(demand[customer])}`, from];
  }

  function hover(event) {
    fill(tip, describe(pointedAt(event)));
    const [x, y] = where(event);
    tip.style.left = `${Math.max(0, x + 14 + tip.offsetWidth > view.width ? x - 14 - tip.offsetWidth : x + 14)}px`;
    tip.style.top = `${Math.min(y + 14, view.height - tip.offsetHeight)}px`;
  }

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    dragged = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, where(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), where(event)];
    if (!before) return hover(event);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const from = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    pointers.set(event.pointerId, now);
    dragged += from(before, now);
    tip.hidden = true;
    if (other) zoomBy(from(now, other) / from(before, other) || 1, other);
    else pan([now[0] - before[0], now[1] - before[1]]);
  });
  canvas.addEventListener("pointerup", (event) => {
    pointers.delete(event.pointerId);
    if (dragged < 5) select(pointedAt(event).terminal, false);
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => (tip.hidden = true));
  canvas.addEventListener("dblclick", (event) => zoomBy(2, where(event)));
  canvas.addEventListener("wheel", (event) => {
    // Once all is in view, the wheel scrolls on down the page.
    if (zoom === 1 && event.deltaY >= 0) return;
    event.preventDefault();
    tip.hidden = true;
    zoomBy(2 ** (-event.deltaY / (event.deltaMode ? 6 : 240)), where(event));
  }, { passive: false });
  const actions = {
    "+": () => zoomBy(2), "=": () => zoomBy(2), "-": () => zoomBy(0.5), 0: () => move(1, [0, 0]),
    ArrowLeft: () => pan([80, 0]), ArrowRight: () => pan([-80, 0]), ArrowUp: () => pan([0, 80]), ArrowDown: () => pan([0, -80]),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]();
  });
  for (const [id, key] of [["#closer", "+"], ["#farther", "-"], ["#whole", "0"]]) {
    document.querySelector(id).addEventListener("click", actions[key]);
  }
  document.querySelector("#dismiss").addEventListener("click", () => select(-1, false));

  const find = document.querySelector("#find");
  const nameOf = (index) => data.terminals[index].card[0] ?? data.terminals[index].label;
  find.hidden = data.terminals.length < 12;
  find.list.append(...data.order.slice(0, 5000).map((index) => new Option("", nameOf(index))));
  function search() {
    const wanted = find.value.trim().toLowerCase();
    const matching = (test) => data.order.find((index) => test(nameOf(index).toLowerCase()));
    const found = wanted && (matching((it) => it === wanted) ?? matching((it) => it.includes(wanted)));
    select(Number.isInteger(found) ? found : -1, true);
  }
  find.addEventListener("change", search);
  find.addEventListener("keydown", (event) => event.key === "Enter" && search());

  document.addEventListener("terminal", ({ detail }) => {
    const chosen = data.terminals[selected];
    figure.classList.toggle("choosing", Boolean(chosen));
    figure.querySelector(".area.selected")?.classList.remove("selected");
    figure.querySelector(`.area[data-terminal="${selected}"]`)?.classList.add("selected");
    fill(card, chosen?.card);
    const comesToView = chosen && detail.fromTable;
    if (comesToView) figure.scrollIntoView({ block: "nearest", behavior: "smooth" });
    if (comesToView) centreOn(chosen.at, zoom);
    else move(zoom, shift);
    card.classList.toggle("right", Boolean(chosen) && chosen.at[0] * zoom + shift[0] < pageWidth / 2);
  });
  new ResizeObserver(() => figure.clientWidth && draw()).observe(figure);
  draw();
}

if (document.getElementById("data")) {
  explore(document.getElementById("map"), JSON.parse(document.getElementById("data").textContent));
}
