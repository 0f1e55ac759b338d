"use strict";
// Shows one page of members at a time, so that a large group stays quick. Ids are only ever set as text.
const pageSize = 16;

for (const panel of document.querySelectorAll(".members")) {
  const part = (selector) => panel.querySelector(selector);
  const members = (JSON.parse(part("script").textContent) ?? []).map(([id, name, role, degree]) => {
    const label = name ? `${name} (${id})` : id;
    return { cells: [label, role, degree.toLocaleString("en")], text: `${label} ${role}`.toLowerCase() };
  });
  let matches = members;
  let start = 0;

  const show = () => {
    const end = Math.min(start + pageSize, matches.length);
    part("tbody").replaceChildren();
    for (const member of matches.slice(start, end)) {
      const row = part("tbody").insertRow();
      for (const cell of member.cells) row.insertCell().textContent = cell;
      row.lastChild.className = "n";
    }
    part(".status").textContent = end ? `${start + 1}–${end} of ${matches.length.toLocaleString("en")}` : "No member matches";
    part(".previous").disabled = start === 0;
    part(".next").disabled = end === matches.length;
  };
  const turn = (pages) => () => {
    start += pages * pageSize;
    show();
  };

  part("input").addEventListener("input", (event) => {
    const words = event.target.value.toLowerCase().split(/\s+/);
    matches = members.filter((member) => words.every((word) => member.text.includes(word)));
    start = 0;
    show();
  });
  part(".previous").addEventListener("click", turn(-1));
  part(".next").addEventListener("click", turn(1));
  show();
}
