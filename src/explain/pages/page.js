"use strict";
// Shows the rows that hold every word of the search, a page at a time.
const [points, search, count, more] = ["points", "search", "count", "more"].map((id) => document.getElementById(id));
const rows = Array.from(points.rows);
const page = Number(points.dataset.page);
let texts = null;
let room = page;

function textOf(row) {
  return [0, 1, 2].map((cell) => row.cells[cell].textContent).join(" ").toLowerCase();
}

function show() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length > 0) texts ??= rows.map(textOf);
  let found = 0;
  rows.forEach((row, index) => {
    const hidden = !words.every((word) => texts[index].includes(word)) || ++found > room;
    if (row.hidden !== hidden) row.hidden = hidden;
  });
  const matching = words.length > 0 ? ` that match, among ${rows.length}` : "";
  count.textContent = `Showing ${Math.min(found, room)} of ${found}${matching}`;
  more.hidden = found <= room;
}

search.addEventListener("input", () => {
  room = page;
  show();
});
more.addEventListener("click", () => {
  room += page;
  show();
});
show();
