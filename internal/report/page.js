"use strict";
// Builds only what is on show: one group's details, and one page of members. Ids are only ever set as text.
const groups = JSON.parse(document.getElementById("details").textContent) ?? [];
const count = (n) => n.toLocaleString("en");

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// Returns a function that shows a list in the table of a box, a page at a time. The headings say which cells it shows.
function pager(box, pageSize, cellsOf) {
  const part = (selector) => box.querySelector(selector);
  const headings = [...box.querySelectorAll("th")];
  let items = [];
  let start = 0;
  const turnTo = (first) => {
    start = first;
    const end = Math.min(start + pageSize, items.length);
    part("tbody").replaceChildren();
    for (const item of items.slice(start, end)) {
      const row = part("tbody").insertRow();
      const cells = cellsOf(item);
      row.append(...headings.map(({ className }, i) => element("td", className, cells[i])));
    }
    part(".status").textContent = end ? `${count(start + 1)}–${count(end)} of ${count(items.length)}` : "No member matches";
    part(".previous").disabled = start === 0;
    part(".next").disabled = end === items.length;
  };
  part(".previous").addEventListener("click", () => turnTo(start - pageSize));
  part(".next").addEventListener("click", () => turnTo(start + pageSize));
  return (list) => {
    items = list;
    turnTo(0);
  };
}

function membersOf(group) {
  group.rows ??= (group.members ?? []).flatMap(({ role, ids, names, degrees, totals }) =>
    ids.map((id, i) => {
      const name = names?.[i] ?? "";
      const label = name ? `${name} (${id})` : id;
      return { group, id, name, label, role, degree: degrees[i], total: totals?.[i], text: label.toLowerCase() };
    }),
  );
  return group.rows;
}

const degreesOf = (member) => [count(member.degree), member.total ? count(member.total) : "–"];

// Keeps the members that have every word, in the label or as the role. Those with the very id or name come first, or
// vertex 7 would be lost among 17 and 70.
function search(members, query) {
  const whole = query.trim().toLowerCase();
  if (whole === "") return members;
  const words = whole.split(/\s+/);
  const exact = [];
  const others = [];
  for (const member of members) {
    const matches = words.every((word) => member.text.includes(word) || member.role === word);
    if (!matches) continue;
    const isExact = member.id.toLowerCase() === whole || member.name.toLowerCase() === whole;
    (isExact ? exact : others).push(member);
  }
  return exact.concat(others);
}

function foldedList({ title, items = [], omitted = "" }) {
  const entries = items.map((item) => element("li", "", item));
  return element("details", "", element("summary", "", title), element("ul", "ids", ...entries), element("p", "quiet", omitted));
}

function linkTo(link, group) {
  if (group) link?.setAttribute("href", `#${group.anchor}`);
  else link?.removeAttribute("href");
}

// Makes the panel follow the address. Returns a function that shows a group, with its members narrowed by a query.
function startPanel(panel) {
  const part = (selector) => panel.querySelector(selector);
  const input = part("input");
  const listMembers = pager(part(".members"), 16, (member) => [member.label, member.role, ...degreesOf(member)]);
  let shown;
  const narrow = () => listMembers(search(membersOf(shown), input.value));

  const show = (group, query = "") => {
    shown = group;
    panel.id = group.anchor;
    part("h2").textContent = group.title;
    const figures = group.figures.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value)));
    part("dl").replaceChildren(...figures);
    part(".remark").textContent = group.remark ?? "";
    part(".lists").replaceChildren(...(group.lists ?? []).map(foldedList));
    if (group.picture) part(".matrix").src = group.picture;
    part(".matrix").hidden = !group.picture;
    part(".shared").hidden = !group.picture;
    part(".own").textContent = group.caption ?? "";
    part("figure").hidden = !group.picture && !group.caption;
    part(".omitted").textContent = group.omitted ?? "";
    const at = groups.indexOf(group);
    linkTo(part(".before"), groups[at - 1]);
    linkTo(part(".after"), groups[at + 1]);
    input.value = query;
    narrow();
  };

  const follow = () => {
    const group = groups.find(({ anchor }) => `#${anchor}` === location.hash);
    if (!group) return;
    if (group !== shown) show(group);
    panel.scrollIntoView();
  };

  input.addEventListener("input", narrow);
  addEventListener("hashchange", follow);
  show(groups[0]);
  follow();
  return show;
}

function startFinder(input, box, showGroup) {
  const listMatches = pager(box, 8, (member) => {
    const link = element("a", "", member.group.title);
    linkTo(link, member.group);
    link.addEventListener("click", () => showGroup(member.group, member.id));
    return [member.label, link, member.role, ...degreesOf(member)];
  });
  let everyone;
  input.addEventListener("input", () => {
    everyone ??= groups.flatMap(membersOf);
    box.hidden = input.value.trim() === "";
    listMatches(search(everyone, input.value));
  });
}

// Reveals a long table's next batch of rows when the button is pressed.
function startBatches(more) {
  const scroller = more.previousElementSibling;
  const rowsIn = (selector) => [...scroller.querySelectorAll(selector)].reduce((sum, batch) => sum + batch.rows.length, 0);
  const update = () => {
    more.hidden = !scroller.querySelector("tbody[hidden]");
    more.lastElementChild.textContent = `${count(rowsIn("tbody:not([hidden])"))} of ${count(rowsIn("tbody"))} rows`;
  };
  const reveal = () => {
    scroller.querySelector("tbody[hidden]")?.removeAttribute("hidden");
    update();
  };
  more.firstElementChild.addEventListener("click", reveal);
  update();
}

// Returns a cell's number, or NaN if it has none. A size of "3 × 4" counts as its 7 members.
function numberIn(cell) {
  const text = cell.dataset.value ?? cell.textContent.replaceAll(",", "").replace("<0.1", "0");
  return text.split("×").reduce((sum, part) => sum + parseFloat(part), 0);
}

// Makes a button of each heading, which sorts by its column: numbers from the highest, and the other way when pressed
// again. Rows move between the batches, hidden ones too. Groups that are gone stay last, and equals keep their rank.
function startSorting(table) {
  const headings = [...table.tHead.rows[0].cells];
  const kinds = ["tbody:not(.old)", "tbody.old"].map((selector) => {
    const batches = [...table.querySelectorAll(selector)];
    return { batches, rows: batches.flatMap((batch) => [...batch.rows]) };
  });
  const compareTexts = new Intl.Collator("en", { numeric: true }).compare;

  const sortBy = (column, sign) => {
    const isText = column > 0 && !headings[column].matches(".n");
    const keyOf = (cell, rank) => (column === 0 ? rank : isText ? cell.textContent : numberIn(cell));
    const compare = isText ? compareTexts : (a, b) => a - b;
    for (const { batches, rows } of kinds) {
      const keyed = rows.map((row, rank) => ({ row, key: keyOf(row.cells[column], rank) }));
      keyed.sort((a, b) => Number.isNaN(a.key) - Number.isNaN(b.key) || sign * compare(a.key, b.key) || 0);
      const sizes = batches.map((batch) => batch.rows.length);
      batches.forEach((batch) => batch.replaceChildren());
      batches.forEach((batch, i) => batch.append(...keyed.splice(0, sizes[i]).map(({ row }) => row)));
    }
    table.parentElement.scrollTop = 0;
  };

  headings.forEach((heading, column) => {
    heading.append(element("button", "", ...heading.childNodes));
    heading.addEventListener("click", () => {
      const before = heading.getAttribute("aria-sort");
      const descending = before ? before === "ascending" : heading.matches(".n");
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
      sortBy(column, descending ? -1 : 1);
    });
  });
  headings[0].setAttribute("aria-sort", "ascending");
}

document.querySelectorAll("#overview").forEach(startSorting);
document.querySelectorAll(".more").forEach(startBatches);
if (groups.length > 0) {
  const showGroup = startPanel(document.querySelector(".group"));
  const finder = document.querySelector(".finder");
  if (finder) startFinder(finder, document.getElementById("matches"), showGroup);
}
