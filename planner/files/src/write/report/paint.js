// Draws customers, terminals and labels over the map, at one size whatever the zoom.
// `view` takes the page to the canvas: x * view.k + view.x, in CSS pixels.
const INK = "#1c2733";
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]];

const onCanvas = (view, [x, y]) => [x * view.k + view.x, y * view.k + view.y];
const inView = (view, [x, y]) => x > -20 && y > -20 && x < view.width + 20 && y < view.height + 20;

function dotRadius(data, view, customer) {
  const own = Math.sqrt(data.customers.demand[customer] * data.dot_size);
  const least = data.customers.x.length > 20000 ? 0.6 : 1.2;
  return Math.max(own, least) * Math.min(view.zoom ** 0.35, 3);
}

/** Customers come sorted by terminal. Of those that fall on one pixel, one small dot is drawn. */
function paintCustomers(pen, data, view) {
  const { x, y, terminal } = data.customers;
  const columns = Math.ceil(view.width);
  const painted = new Uint8Array(columns * Math.ceil(view.height));
  for (let i = 0, last = null; i < x.length; i++) {
    const left = x[i] * view.k + view.x;
    const top = y[i] * view.k + view.y;
    if (left < 0 || top < 0 || left >= view.width || top >= view.height) continue;
    if (terminal[i] !== last) {
      last = terminal[i];
      pen.fillStyle = last < 0 ? "#d11a1a" : data.inks[data.terminals[last].colour];
      pen.globalAlpha = selected < 0 || selected === last ? 0.6 : 0.2;
    }
    const radius = dotRadius(data, view, i);
    if (radius > 1.15) {
      pen.beginPath();
      pen.arc(left, top, radius, 0, 7);
      pen.fill();
    } else if (painted[(top | 0) * columns + (left | 0)]++ === 0) {
      pen.fillRect(left - radius, top - radius, 2 * radius, 2 * radius);
    }
  }
  pen.globalAlpha = 1;
}

function paintMark(pen, [x, y], radius, shape, fill, rim = "#fff") {
  pen.beginPath();
  if (shape === "disk") pen.arc(x, y, radius, 0, 7);
  if (shape === "square") pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  if (shape === "diamond") [[0, -1], [1, 0], [0, 1], [-1, 0]].forEach(([i, j]) => pen.lineTo(x + i * radius, y + j * radius));
  pen.closePath();
  Object.assign(pen, { fillStyle: fill, strokeStyle: rim, lineWidth: Math.min(radius / 3, 1.6) });
  pen.fill();
  pen.stroke();
}

function paintCross(pen, [x, y], radius) {
  Object.assign(pen, { strokeStyle: "#d11a1a", lineWidth: 2.2 });
  pen.beginPath();
  for (const slope of [1, -1]) {
    pen.moveTo(x - radius, y - slope * radius);
    pen.lineTo(x + radius, y + slope * radius);
  }
  pen.stroke();
}

function paintLine(pen, from, to, dashes = []) {
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1 });
  pen.setLineDash(dashes);
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
  pen.setLineDash([]);
}

function paintText(pen, text, x, y) {
  Object.assign(pen, { fillStyle: INK, strokeStyle: "#ffffffd9", lineWidth: 3, lineJoin: "round" });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/**
 * As in design.svg: the largest first, and among few marks at the end of a line or on other marks if need be.
 * Returns the box of each label, and its terminal.
 */
function paintLabels(pen, marks, view) {
  const taken = [];
  const sure = marks.length > 60 ? 1 : 20;
  const covered = marks.slice(0, 300).map(({ at: [x, y], radius: r }) => [x - r, y - r, x + r, y + r]);
  const tries = [[0, true], [16, true], [36, true], [0, false], [16, false], [36, false]];
  marks.filter(({ label, index }, rank) => label && (rank < 60 || index < 0)).forEach(({ at, radius, label, index }, rank) => {
    const width = pen.measureText(label).width + 2;
    for (const [lead, clear] of tries.slice(0, rank < sure ? 6 : 1)) {
      for (const side of SIDES) {
        const gap = lead + (side.includes(0) ? radius + 2 : 1.5 * radius + 1);
        const corner = [at[0] + side[0] * gap, at[1] + side[1] * gap];
        const [x, y] = [width, 16].map((size, i) => corner[i] - (size * (1 - Math.round(side[i]))) / 2);
        const apart = (box) => x + width <= box[0] || box[2] <= x || y + 16 <= box[1] || box[3] <= y;
        const fits = x >= 0 && y >= 0 && x + width <= view.width && y + 16 <= view.height;
        if (!fits || !taken.every(({ box }) => apart(box)) || (clear && !covered.every(apart))) continue;
        taken.push({ box: [x, y, x + width, y + 16], index });
        if (lead) paintLine(pen, at, corner);
        return paintText(pen, label, x + 1, y + 12.5);
      }
    }
  });
  return taken;
}

function paintScale(pen, data, view) {
  const most = 110 / (data.scale * view.k);
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * [5, 2, 1].find((digit) => digit * power <= most);
  const [left, y] = [14, view.height - 14];
  const right = left + length * data.scale * view.k;
  paintLine(pen, [left, y], [right, y]);
  for (const x of [left, right]) paintLine(pen, [x, y - 4], [x, y + 4]);
  paintText(pen, `${length.toLocaleString("en", { maximumSignificantDigits: 3 })} ${data.map_unit ?? ""}`, right + 6, y + 4);
}

function paint(pen, data, view) {
  const face = getComputedStyle(document.body).fontFamily;
  pen.clearRect(0, 0, view.width, view.height);
  paintCustomers(pen, data, view);
  for (const at of data.candidates) paintMark(pen, onCanvas(view, at), 3, "disk", "#fff", "#5b6875");
  const place = (radius) => ([at, label]) => ({ at: onCanvas(view, at), radius, label, index: -1 });
  const [depots, closed] = [data.depots.map(place(11)), data.closed.map(place(6))];
  for (const { at } of depots) paintMark(pen, at, 11, "diamond", "#c2410c");
  for (const { at } of closed) paintCross(pen, at, 5.5);
  const chosen = data.terminals[selected];
  for (const taker of chosen?.takers ?? []) {
    paintLine(pen, onCanvas(view, chosen.at), onCanvas(view, data.terminals[taker].at), [5, 4]);
  }
  const first = chosen ? [selected, ...chosen.takers] : [];
  const marks = [...first, ...data.order.filter((index) => !first.includes(index))]
    .map((index) => {
      const { at, radius, label, existing } = data.terminals[index];
      return { at: onCanvas(view, at), radius: Math.min(radius * view.zoom ** 0.5, Math.max(radius, 6)), label, existing, index };
    })
    .filter(({ at }) => inView(view, at));
  if (chosen) paintMark(pen, onCanvas(view, chosen.at), 12, "disk", "#fff", INK);
  for (const mark of marks) paintMark(pen, mark.at, mark.radius, mark.existing ? "square" : "disk", INK);
  pen.font = `600 13px ${face}`;
  const labels = paintLabels(pen, [...marks, ...depots, ...closed], view);
  pen.font = `12px ${face}`;
  if (data.scale) paintScale(pen, data, view);
  return labels;
}
