// Tries the pages of a book, which stand in frames, and leaves a report as the document's only text.
const all = (root, selector) => [...root.querySelectorAll(selector)];
const shown = element => element.checkVisibility({ visibilityProperty: true });

function player(page) {
  const player = page.querySelector(".fw-player"), slider = player.querySelector("input");
  const [first, , next] = all(player, "button"), heights = new Set();
  let keysThatEscaped = 0;
  page.addEventListener("keydown", () => keysThatEscaped++);
  const press = key => player.dispatchEvent(new page.defaultView.KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
  const slide = () => { slider.value = 4; slider.dispatchEvent(new Event("input")); };
  const steps = [() => {}, () => next.click(), () => press("ArrowRight"), () => press("ArrowLeft"), slide, () => first.click()].map(act => {
    act();
    heights.add(player.offsetHeight);
    return all(player, ".fw-words").findIndex(shown) + 1;
  });
  const isSpoken = player.querySelector("[aria-live]").textContent.includes("Step 1 of");
  return { steps, visible: all(player, ".fw-panes").filter(shown).length, keysThatEscaped, heights: heights.size, isSpoken };
}

function luminance(colour) {
  const [r, g, b] = colour.match(/[\d.]+/g).map(part => part / 255).map(c => c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
}

function themes(page) {
  const style = element => page.defaultView.getComputedStyle(element), low = new Set(), papers = new Set();
  for (const theme of ["light", "rust", "coal", "navy", "ayu"]) {
    page.documentElement.className = "js " + theme;
    const judge = (element, ink, ground) => {
      const ratio = luminance(ink) / luminance(ground);
      if (Math.max(ratio, 1 / ratio) < 4.5) low.add(`${theme}: ${element.getAttribute("class")} on ${ground}`);
    };
    for (const svg of all(page, ".fw-pane svg")) {
      const grounds = [];
      for (const shape of all(svg, "rect, text, tspan")) {
        const box = shape.getBoundingClientRect(), fill = style(shape).fill;
        if (shape.tagName === "rect") {
          if (fill !== "none") grounds.push([box, fill]);
          continue;
        }
        const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
        judge(shape, fill, grounds.findLast(([b]) => x >= b.left && x <= b.right && y >= b.top && y <= b.bottom)[1]);
      }
      papers.add(grounds[0][1]);
      for (const token of all(page, ".fw-listing span").slice(0, 40)) judge(token, style(token).color, grounds[0][1]);
    }
  }
  return { lowContrast: [...low], papers: papers.size };
}

addEventListener("load", () => {
  const [live, phone, still, whole] = all(document, "iframe").map(frame => frame.contentDocument);
  const ids = all(whole, "[id]").map(element => element.id), narrow = phone.querySelector(".fw-player");
  const report = {
    ...player(live),
    ...themes(live),
    phoneScrollsSideways: narrow.scrollWidth > narrow.clientWidth || narrow.offsetWidth > 360,
    withoutScript: {
      steps: all(still, ".fw-panes").filter(shown).length,
      controls: all(still, ".fw-player button").filter(shown).length,
      torn: all(still, "main rect, main text, main path").filter(shape => !shape.ownerSVGElement).length,
    },
    repeatedIds: ids.filter((id, at) => ids.indexOf(id) < at),
  };
  document.documentElement.textContent = ["", JSON.stringify(report), ""].join("REP" + "ORT");
});
