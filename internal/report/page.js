"use strict";
// Builds only what is on show: one group's details, and one page of members. Ids are only ever set as text.
const { groups, meanings, runs } = JSON.parse(document.getElementById("details").textContent);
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
    part("table").parentElement.scrollTop = 0;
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

// Returns a group's "members", or those who "joined" or "left".
function listOf(group, list) {
  group.rows ??= {};
  group.rows[list] ??= (group[list] ?? []).flatMap(({ role, ids, names, degrees, totals }) =>
    ids.map((id, i) => {
      const name = names?.[i] ?? "";
      const label = name ? `${name} (${id})` : id;
      const change = list === "members" ? "" : list;
      return { group, id, name, label, role, change, degree: degrees?.[i], total: totals?.[i], text: label.toLowerCase() };
    }),
  );
  return group.rows[list];
}

const searchable = (group) => listOf(group, "members").concat(listOf(group, "left"));

function degree(value) {
  if (value === undefined) return "–";
  return value.toLocaleString("en", value < 0.1 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 4 });
}

const figuresOf = (member) => [member.role + (member.change && `, ${member.change}`), degree(member.degree), degree(member.total || undefined)];

// Returns the names that a URL's host may have in a graph: with or without www, cut to a domain, and in reverse.
function sitesOf(query) {
  const written = query.match(/^(?:[a-z]+:\/\/(?:[^/@]*@)?|(?=[^\s/]+\/))([^\s/:?#]+)/)?.[1];
  if (!written) return [];
  const inASCII = Object.assign(document.createElement("a"), { href: `http://${written}` }).hostname;
  return [written, inASCII].flatMap((host) => {
    const labels = `www.${host}`.split(".");
    const domains = labels.slice(0, -1).map((_, i) => labels.slice(i));
    return domains.flatMap((domain) => [domain.join("."), domain.reverse().join(".")]);
  });
}

// Keeps the members whose label has every word, and those of a group with that id. Those with the very id or name come
// first, or vertex 7 would be lost among 17 and 70. Labels have invisible characters escaped, so these part words.
function search(members, query) {
  const whole = query.trim().toLowerCase();
  if (whole === "") return members;
  const names = new Set([whole, ...sitesOf(whole)]);
  const words = whole.replace(/^https?:\/\/(www\.)?(?=.)|(?<=.)\/$/g, "").split(/[\s\p{C}\p{Default_Ignorable_Code_Point}]+/u);
  const exact = [];
  const others = [];
  for (const member of members) {
    if (names.has(member.id.toLowerCase()) || names.has(member.name.toLowerCase())) exact.push(member);
    else if (member.group.id === whole || words.every((word) => member.text.includes(word))) others.push(member);
  }
  return exact.concat(others);
}

// An apostrophe keeps a spreadsheet from running a cell. Some also begin a cell at a semicolon. Tabs and line ends are
// escaped already.
function csvOf(members) {
  const cell = (text) => `"${text.replace(/(^|;)(?=[\s"]*[-=+@－＝＋＠])/g, "$1'").replaceAll('"', '""')}"`;
  const line = ({ id, name, role, change, degree, total }) => [cell(id), cell(name), cell(role), change, degree, total].join(",");
  return ["\ufeffid,name,role,change,degree,total_degree", ...members.map(line), ""].join("\r\n");
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Returns a function that lists a group's members in a box, narrowed by a query.
function startMembers(box) {
  const [input, select] = box.querySelectorAll("input, select");
  const listMembers = pager(box, 200, (member) => [member.label, ...figuresOf(member)]);
  let shown, choices, listed;
  const narrow = () => {
    const searchesAll = select.selectedIndex <= 0 && input.value.trim() !== "";
    listed = search(searchesAll ? searchable(shown) : (choices[select.value] ?? []), input.value);
    listMembers(listed);
  };
  input.addEventListener("input", narrow);
  select.addEventListener("input", narrow);
  box.querySelector(".csv").addEventListener("click", () => download(`${shown.id ?? shown.anchor}.csv`, csvOf(listed)));
  return (group, query) => {
    shown = group;
    const all = listOf(group, "members");
    const withRole = (role) => all.filter((member) => member.role === role);
    choices = { all, sources: withRole("source"), targets: withRole("target"), joined: listOf(group, "joined"), left: listOf(group, "left") };
    const offered = Object.entries(choices).filter(([, members]) => members.length > 0);
    select.replaceChildren(...offered.map(([name, members]) => new Option(`${name} (${count(members.length)})`, name)));
    select.hidden = offered.length < 2;
    input.value = query;
    narrow();
  };
}

function foldedList({ title, items = [], omitted = "" }) {
  const entries = items.map((item) => element("li", "", item));
  return element("details", "", element("summary", "", title), element("ul", "ids", ...entries), element("p", "quiet", omitted));
}

// Returns a bar for each run since the group was first found.
function barsOf(sizes) {
  return sizes.map((size, i) => {
    const run = runs.at(i - sizes.length) || "";
    const bar = element("i", "");
    bar.style.height = `${(44 * size) / Math.max(...sizes, 1)}px`;
    const item = element("li", "", element("b", "", size ? count(size) : "–"), bar, run.slice(5, 10) || "?");
    item.title = `${run}: ${size ? count(size) : "absent"}`;
    return item;
  });
}

function linkTo(link, group) {
  if (group) link?.setAttribute("href", `#${group.anchor}`);
  else link?.removeAttribute("href");
}

// A group's id leads to it too, and does so in any night's report.
const groupAt = (hash) => groups.find(({ anchor, id }) => hash === `#${anchor}` || hash === `#${id}`);
const rowLinkOf = (group) => document.querySelector(`#overview td:first-child a[href="#${CSS.escape(group.anchor)}"]`);

// Makes the panel follow the address, and the focus follow the panel.
function startPanel(panel) {
  const part = (selector) => panel.querySelector(selector);
  const showMembers = startMembers(part(".members"));
  let shown;

  const show = (group, query = "") => {
    shown = group;
    panel.id = group.anchor;
    part("h2").replaceChildren(group.title, " ", element("code", "", group.id ?? ""));
    const row = rowLinkOf(group)?.closest("tr");
    document.querySelector("[aria-current]")?.removeAttribute("aria-current");
    row?.setAttribute("aria-current", "true");
    part(".standing").replaceChildren(...(row?.querySelector(".change")?.cloneNode(true).childNodes ?? []));
    part(".remark").textContent = group.remark ?? "";
    const figure = ([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value), element("dd", "meaning", meanings[name]));
    part("dl").replaceChildren(...group.figures.map(figure));
    part(".history").hidden = !(group.sizes?.length > 1);
    part(".history ol").replaceChildren(...barsOf(group.sizes ?? []));
    part(".lists").replaceChildren(group.missing ? foldedList(group.missing) : "");
    if (group.picture) part(".matrix").src = group.picture;
    part(".matrix").hidden = !group.picture;
    part(".shared").hidden = !group.picture;
    part(".own").textContent = group.caption ?? "";
    part(".picture").hidden = !group.picture && !group.caption;
    part(".omitted").textContent = group.omitted ?? "";
    const at = groups.indexOf(group);
    linkTo(part(".before"), groups[at - 1]);
    linkTo(part(".after"), groups[at + 1]);
    showMembers(group, query);
  };

  const follow = () => {
    if (location.hash === "#groups") rowLinkOf(shown)?.focus();
    const group = groupAt(location.hash);
    if (!group) return;
    if (group !== shown) show(group);
    panel.focus({ preventScroll: true });
    panel.scrollIntoView();
  };

  // A link shows its group afresh, even if the address stays the same. The rest of a row stands in for its link.
  addEventListener("click", (event) => {
    const { target, ctrlKey, metaKey } = event;
    const link = target.closest("a");
    if (!link && getSelection().isCollapsed) target.closest("#overview tbody tr, #matches tbody tr")?.querySelector("a").click();
    const hash = link?.hash;
    const group = hash && !ctrlKey && !metaKey && groupAt(hash);
    if (!group) return;
    event.preventDefault(); // showing a group changes where Previous and Next lead
    show(group, link.dataset.query);
    location.hash = hash;
    follow();
  });
  addEventListener("hashchange", follow);
  show(groups[0]);
  follow();
}

function startFinder(input) {
  const box = document.getElementById("matches");
  const listMatches = pager(box, 8, (member) => {
    const { title, id = "" } = member.group;
    const link = element("a", "", title, " ", element("code", "", id));
    linkTo(link, member.group);
    link.dataset.query = member.id;
    return [member.label, link, ...figuresOf(member)];
  });
  let everyone;
  input.addEventListener("input", () => {
    everyone ??= groups.flatMap(searchable);
    box.hidden = input.value.trim() === "";
    listMatches(search(everyone, input.value));
  });
}

// Makes a count of the tally lead to the first row that it counts.
function startTally(button) {
  const { status } = button.dataset;
  const isCounted = (row) => row.querySelector(".change .badge").matches(`.${status}`);
  button.addEventListener("click", () => [...document.querySelectorAll("#overview tbody tr")].find(isCounted)?.querySelector("a").click());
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
// again. Rows move between the batches, hidden ones too. Absent groups stay last, and equals keep their first order.
function startSorting(table) {
  const headings = [...table.tHead.rows[0].cells];
  const kinds = ["tbody:not(.old)", "tbody.old"].map((selector) => {
    const batches = [...table.querySelectorAll(selector)];
    return { batches, rows: batches.flatMap((batch) => [...batch.rows]) };
  });
  const compareTexts = new Intl.Collator("en", { numeric: true }).compare;

  const sortBy = (column, sign) => {
    const isText = column === headings.length - 1;
    const keyOf = (cell) => (isText ? cell.textContent : numberIn(cell));
    const compare = isText ? compareTexts : (a, b) => a - b;
    for (const { batches, rows } of kinds) {
      const keyed = rows.map((row) => ({ row, key: keyOf(row.cells[column]) }));
      keyed.sort((a, b) => Number.isNaN(a.key) - Number.isNaN(b.key) || sign * compare(a.key, b.key) || 0);
      const sizes = batches.map((batch) => batch.rows.length);
      batches.forEach((batch) => batch.replaceChildren());
      batches.forEach((batch, i) => batch.append(...keyed.splice(0, sizes[i]).map(({ row }) => row)));
    }
    table.parentElement.scrollTop = 0;
  };

  headings.forEach((heading, column) => {
    if (heading.matches(".runs")) return;
    heading.append(element("button", "", ...heading.childNodes));
    heading.addEventListener("click", () => {
      const before = heading.getAttribute("aria-sort");
      const descending = before ? before === "ascending" : heading.matches(".n");
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", descending ? "descending" : "ascending");
      sortBy(column, descending ? -1 : 1);
    });
  });
}

document.querySelectorAll("#overview").forEach(startSorting);
document.querySelectorAll(".more").forEach(startBatches);
document.querySelectorAll(".group").forEach(startPanel);
document.querySelectorAll("#changes button").forEach(startTally);
document.querySelectorAll(".finder").forEach(startFinder);
