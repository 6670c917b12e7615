// Sorts the tables of terminals, and keeps one terminal selected in all of them.
document.documentElement.classList.add("scripted");

let selected = -1;

/** Selects a terminal, or none with -1, and tells the map. */
function select(terminal, fromTable) {
  selected = terminal;
  for (const row of document.querySelectorAll("tr[data-terminal]")) {
    const chosen = Number(row.dataset.terminal) === terminal;
    row.classList.toggle("selected", chosen);
    const list = chosen && !fromTable && row.closest(".beside > div");
    if (list) list.scrollTop = row.offsetTop - list.clientHeight / 2;
  }
  document.dispatchEvent(new CustomEvent("terminal", { detail: { fromTable } }));
}

function sortBy(table, heading) {
  const isFigure = heading.classList.contains("figure");
  const was = heading.getAttribute("aria-sort");
  const falling = was ? was === "ascending" : isFigure;
  for (const other of table.tHead.rows[0].cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", falling ? "descending" : "ascending");
  const words = new Intl.Collator(undefined, { numeric: true });
  const rows = [...table.tBodies[0].rows].map((row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, text, number: parseFloat(text.replace(/[,<>]/g, "")) || 0 };
  });
  const compare = (a, b) => (isFigure ? a.number - b.number : words.compare(a.text, b.text));
  rows.sort((a, b) => (falling ? compare(b, a) : compare(a, b)));
  table.tBodies[0].append(...rows.map(({ row }) => row));
}

function onPress(element, action) {
  element.tabIndex = 0;
  element.addEventListener("click", action);
  element.addEventListener("keydown", (event) => event.key === "Enter" && action());
}

for (const table of document.querySelectorAll("table.terminals")) {
  for (const heading of table.tHead.rows[0].cells) {
    if (heading.textContent) onPress(heading, () => sortBy(table, heading));
  }
  for (const row of table.tBodies[0].rows) {
    const terminal = Number(row.dataset.terminal);
    onPress(row, () => select(terminal === selected ? -1 : terminal, true));
  }
}
