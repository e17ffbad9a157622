const timeline = document.getElementById("timeline");
const detail = document.getElementById("detail");
const bars = [...document.querySelectorAll(".bar")];
const steps = [...document.querySelectorAll("tr[data-place]")];
const right = (bar) => bar.offsetLeft + bar.offsetWidth;

// Marks a call in both views, and fades the calls that do not overlap it.
function light(chosen) {
  const step = steps.find((row) => row.dataset.place === chosen?.dataset.place);
  for (const bar of bars) {
    bar.classList.toggle("lit", bar === chosen);
    bar.classList.toggle("apart", !!chosen && (right(bar) < chosen.offsetLeft || right(chosen) < bar.offsetLeft));
  }
  steps.forEach((row) => row.classList.toggle("lit", row === step));
  if (chosen) {
    const state = step?.classList.contains("step") ? "; state after it: " + step.lastElementChild.textContent : "";
    detail.textContent = chosen.title + state;
  }
}

function reveal(bar) {
  timeline.scrollLeft = right(bar) - 0.8 * timeline.clientWidth;
}

function follow(element, bar) {
  for (const event of ["mouseenter", "focus"]) element.addEventListener(event, () => light(bar));
  for (const event of ["mouseleave", "blur"]) element.addEventListener(event, () => light(null));
}

bars.forEach((bar) => follow(bar, bar));
for (const step of steps) {
  const bar = bars.find((candidate) => candidate.dataset.place === step.dataset.place);
  follow(step, bar);
  step.addEventListener("click", () => {
    bar.focus();
    reveal(bar);
  });
}
const stuck = document.querySelector(".bar.stuck");
if (stuck) reveal(stuck);
