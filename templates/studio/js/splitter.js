// The bar between the grid and the current row, which is dragged, or moved with the arrow keys.

import { $ } from "./dom.js";

const [bar, members, bench] = [$("#splitter"), $("#members"), $("#bench")];

function resize(height) {
  members.style.height = `${Math.max(130, Math.min(height, bench.clientHeight - bar.offsetHeight))}px`;
  members.classList.add("sized");
}

bar.addEventListener("pointerdown", (event) => bar.setPointerCapture(event.pointerId));
bar.addEventListener("pointermove", (event) => bar.hasPointerCapture(event.pointerId) && resize(event.clientY - members.getBoundingClientRect().top));
bar.addEventListener("keydown", ({ key }) => ["ArrowUp", "ArrowDown"].includes(key) && resize(members.offsetHeight + (key === "ArrowUp" ? -26 : 26)));
bar.addEventListener("dblclick", () => {
  if (members.classList.toggle("sized")) resize(Infinity);
  else members.style.height = "";
});
