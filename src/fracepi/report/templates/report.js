// The pages work without this file. It adds the filters, shows a reason in place, and unfolds all for printing.
"use strict";

const filters = document.querySelector(".filters");
const dialog = document.querySelector("#reason");

function applyFilters() {
  const { verdict, basis, words, shown } = filters.elements;
  const claims = [...document.querySelectorAll(".claims .claim")];
  const sought = words.value.trim().toLowerCase();
  for (const claim of claims) {
    const text = `${claim.textContent} ${claim.dataset.words}`.toLowerCase();
    const kept = ["", claim.dataset.verdict].includes(verdict.value) && ["", claim.dataset.basis].includes(basis.value);
    claim.hidden = !(kept && text.includes(sought));
  }
  shown.value = `Showing ${claims.filter((claim) => !claim.hidden).length} of ${claims.length}`;
}

function showReason(event) {
  const link = event.target.closest("a[data-reason]");
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const claim = document.getElementById(link.hash.slice(1));
  const sources = (link.closest(".exhibit") ?? document.querySelector("#claims")).querySelector(".sources");
  const content = dialog.querySelector("div");
  content.replaceChildren(...[...claim.children, sources].map((part) => part.cloneNode(true)));
  content.querySelector(".remake").open = true;
  dialog.showModal();
}

if (filters) {
  filters.hidden = false;
  filters.addEventListener("input", applyFilters);
  filters.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", applyFilters);
  document.addEventListener("click", showReason);
  dialog.addEventListener("click", (event) => {
    if (event.target === dialog || event.target.closest("a")) dialog.close();
  });
}

let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = [...document.querySelectorAll("details:not([open], .remake)")];
  for (const details of unfolded) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of unfolded) details.open = false;
});
