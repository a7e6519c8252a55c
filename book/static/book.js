// A picture that the screen has shrunk grows to its full size when it is tapped, and then scrolls.
document.addEventListener("DOMContentLoaded", () => {
  for (const picture of document.querySelectorAll(".bd-article img:not(step-player *)")) {
    const frame = document.createElement("span");
    frame.className = "picture-frame";
    const link = picture.closest("a.image-reference");
    (link ?? picture).replaceWith(frame);
    frame.append(picture);
    picture.onclick = () => picture.classList.toggle("enlarged");
  }
});

// A wide table scrolls, but its column of verdicts stays in view. A number is never split.
document.addEventListener("DOMContentLoaded", () => {
  for (const table of document.querySelectorAll(".bd-article table")) {
    const titles = [...table.rows[0].cells].map((cell) => cell.textContent.trim());
    const verdicts = titles.findIndex((title) => title === "verdict" || title.endsWith(" is"));
    for (const row of table.rows) {
      row.cells[verdicts]?.classList.add("verdict");
      for (const cell of row.cells) {
        if (/^[\d.,e%+−-]+$/.test(cell.textContent.trim())) cell.classList.add("number");
      }
    }
  }
});

// Whatever is wider than its place says so, since a phone shows no scroll bar.
window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  const wide = document.querySelectorAll("div.math mjx-container, .pst-scrollable-table-container, .cell_output .output:has(table)");
  const observer = new ResizeObserver((changes) => {
    for (const { target } of changes) {
      target.classList.toggle("scrolls", target.scrollWidth > target.clientWidth + 2);
    }
  });
  wide.forEach((part) => observer.observe(part));
});

// Sphinx makes a download of every link to a file. A picture should simply open.
document.addEventListener("DOMContentLoaded", () => {
  for (const link of document.querySelectorAll("a[download]:is([href$='.png'], [href$='.gif'])")) {
    link.removeAttribute("download");
    link.classList.remove("download");
  }
});

// A search result should quote the page's text, and not the theme's menus above it.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const { htmlToText } = Search;
  Search.htmlToText = (html, anchor) => htmlToText(html, anchor || ".bd-article");
});
