// Lists what a reader would trip over in each <svg> of the page, in place of its body.
const faults = [];
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const inside = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;

for (const svg of document.querySelectorAll("svg")) {
  const complain = (what) => faults.push(`${svg.parentNode.dataset.name}: ${what}`);
  const labels = [...svg.querySelectorAll("text")].map((text) => {
    const size = parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
    const { left, right, top, bottom } = text.getBoundingClientRect();
    if (size < 12) complain(`"${text.textContent}" is too small`);
    // The line box has room above and below that no ordinary letter fills.
    return { words: text.textContent, left: left + 1, right: right - 1, top: top + size / 4, bottom: bottom - size / 4 };
  });
  for (const [at, label] of labels.entries()) {
    if (!inside(label, svg.getBoundingClientRect())) complain(`"${label.words}" is cut off`);
    if (labels.slice(0, at).some((other) => overlap(label, other))) complain(`"${label.words}" is on other text`);
  }
  for (const shape of svg.querySelectorAll("[stroke]")) {
    const box = shape.getBoundingClientRect();
    for (const label of labels.filter((label) => overlap(label, box))) {
      let crossed = shape.tagName === "rect" && !inside(label, box);
      for (let along = 0; shape.tagName === "path" && !crossed && along < shape.getTotalLength(); along += 4) {
        const { x, y } = shape.getPointAtLength(along).matrixTransform(shape.getScreenCTM());
        crossed = overlap(label, { left: x, right: x, top: y, bottom: y });
      }
      if (crossed) complain(`a ${shape.tagName} crosses "${label.words}"`);
    }
  }
}
document.body.replaceChildren(`measured ${document.querySelectorAll("svg").length}: ${faults.join("\n")}`);
