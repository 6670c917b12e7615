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
    const { textContent: text, dataset } = row.cells[heading.cellIndex];
    return { row, text, number: parseFloat(dataset.value ?? text.replace(/[,<>]/g, "")) || 0 };
  });
  const compare = (a, b) => (isFigure ? a.number - b.number : words.compare(a.text, b.text));
  rows.sort((a, b) => (falling ? compare(b, a) : compare(a, b)));
  table.tBodies[0].append(...rows.map(({ row }) => row));
}

/** Makes one tab stop of the elements that `members` gives. Arrows move among them, and Enter or Space acts. */
function asGroup(members, action) {
  const steps = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 };
  const enter = (chosen) => members().forEach((it) => (it.tabIndex = it === chosen ? 0 : -1));
  for (const member of members()) {
    member.addEventListener("click", () => (enter(member), action(member)));
    member.addEventListener("keydown", (event) => {
      const next = event.key in steps && members()[members().indexOf(member) + steps[event.key]];
      if (next) (enter(next), next.focus());
      else if (event.key === "Enter" || event.key === " ") action(member);
      else return;
      event.preventDefault();
    });
  }
  enter(members()[0]);
}

for (const table of document.querySelectorAll("table.terminals")) {
  asGroup(() => [...table.tHead.rows[0].cells].filter((it) => it.textContent), (heading) => sortBy(table, heading));
  asGroup(() => [...table.tBodies[0].rows], ({ dataset }) => {
    const terminal = Number(dataset.terminal);
    select(terminal === selected ? -1 : terminal, true);
  });
}
document.addEventListener("keydown", (event) => event.key === "Escape" && select(-1, false));

for (const box of document.querySelectorAll("#products input")) {
  box.addEventListener("change", () => {
    for (const flow of document.querySelectorAll(`[data-product="${box.value}"]`)) flow.classList.toggle("off", !box.checked);
  });
}
addEventListener("beforeprint", () => (document.getElementById("method").open = true));
