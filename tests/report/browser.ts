// Chromium, for the tests that look at a page as a reader does.
import { chromium } from "playwright-core";

/** Starts the browser at a path, with nothing of its own to fetch. */
export function launch(executablePath) {
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * Runs in a page. Describes each text of a picture that leaves the picture or lies on another text, and says so if the
 * page or one of its tables is wider than its room.
 */
export function layoutFaults() {
  const faults = [], root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push(`the page is ${root.scrollWidth} wide`);
  for (const box of document.querySelectorAll(".scroll")) {
    if (root.clientWidth > 700 && box.scrollWidth > box.clientWidth + 1) faults.push(`${box.ariaLabel} scrolls`);
  }
  for (const svg of document.querySelectorAll("svg[role=img]")) {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    for (const [i, [text, a]] of texts.entries()) {
      const out = Math.max(frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom);
      if (out > 1) faults.push(`${svg.ariaLabel}: "${text}" is cut off`);
      for (const [other, b] of texts.slice(0, i)) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 1 && down > 3) faults.push(`${svg.ariaLabel}: "${text}" lies on "${other}"`);
      }
    }
  }
  return faults;
}
