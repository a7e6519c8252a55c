// sliders.py draws a picture for every position of a figure's sliders.
document.addEventListener("input", ({ target }) => {
  const figure = target.closest(".sliders");
  if (!figure) return;
  const text = JSON.parse(target.dataset.texts)[target.value];
  target.nextElementSibling.value = text;
  target.setAttribute("aria-valuetext", text);
  const positions = [...figure.querySelectorAll("input")].map((slider) => slider.value);
  figure.querySelector("img").src = `${figure.dataset.frames}/${positions.join("-")}.png`;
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
