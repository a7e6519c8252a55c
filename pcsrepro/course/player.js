// The controls of course.play. Each output carries this script, and the first one defines them.
customElements.get("step-player") ?? customElements.define("step-player", class extends HTMLElement {
  connectedCallback() {
    if (this.shadowRoot) return;  // JupyterLab moves cells in and out of the page.
    this.attachShadow({ mode: "open" }).innerHTML = `
      <style>
        :host { display: block; max-width: 56em; }
        .controls { display: flex; flex-wrap: wrap; align-items: center; gap: 0.4em; }
        button, select { font: inherit; min-height: 2.2em; }
        button { min-width: 4.2em; cursor: pointer; }
        input { flex: 1; min-width: 6em; }
        output { min-width: 4.5em; text-align: right; }
        .picture { margin-top: 0.4em; overflow-x: auto; }
        canvas { display: block; max-width: 100%; }
        canvas.enlarged { max-width: none; }
        .caption { min-height: 3em; margin: 0.4em 0; font-weight: 600; }
        @media screen { slot { display: none; } }
        @media print { .live { display: none; } }
      </style>
      <div class="live">
        <div class="controls">
          <button id="back">Back</button>
          <button id="play">Play</button>
          <button id="next">Next</button>
          <input type="range" min="1" value="1" aria-label="Step">
          <output></output>
          <select aria-label="Choose a case"></select>
        </div>
        <div class="picture" part="picture"><canvas role="img"></canvas></div>
        <p class="caption" aria-live="polite"></p>
      </div>
      <slot></slot>`;
    this.sequences = JSON.parse(this.dataset.sequences);
    this.slider = this.find("input");
    this.menu = this.find("select");
    this.menu.append(...this.sequences.map(([label]) => new Option(label)));
    this.menu.hidden = this.sequences.length === 1;
    this.slider.oninput = () => this.moveBy(0);
    // Cases of one length can be compared step by step. Any others are separate stories.
    const areAligned = new Set(this.sequences.map(([, frames]) => frames.length)).size === 1;
    this.menu.onchange = () => this.moveBy(areAligned ? 0 : -this.step);
    this.find(".controls").onkeydown = (event) => this.press(event);
    this.find("#back").onclick = () => this.moveBy(-1);
    this.find("#next").onclick = () => this.moveBy(1);
    this.find("#play").onclick = () => (this.timer ? this.pause() : this.play());
    this.find("canvas").onclick = ({ target }) => target.classList.toggle("enlarged");
    this.show(1);
  }

  disconnectedCallback() {
    this.pause();
  }

  find(selector) {
    return this.shadowRoot.querySelector(selector);
  }

  get step() {
    return Number(this.slider.value);
  }

  get isAtEnd() {
    return this.slider.value === this.slider.max;
  }

  press(event) {
    const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (steps && event.target.matches("button")) this.moveBy(steps);

    // JupyterLab does not see keys that are pressed in here, so Shift+Enter is handed to its cell.
    const cell = this.closest(".jp-Cell");
    if (cell && event.key === "Enter" && (event.shiftKey || event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      cell.focus();
      cell.dispatchEvent(new KeyboardEvent("keydown", event));
    }
  }

  moveBy(steps) {
    this.pause();
    this.show(this.step + steps);
  }

  play() {
    this.show(this.isAtEnd ? 1 : this.step + 1);
    this.find("#play").textContent = "Pause";
    this.timer = setInterval(() => {
      this.show(this.step + 1);
      if (this.isAtEnd) this.pause();
    }, 1000 * this.dataset.seconds);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.find("#play").textContent = "Play";
  }

  async show(step) {
    const [, frames] = this.sequences[this.menu.selectedIndex];
    this.slider.max = frames.length;
    this.slider.value = step;  // The slider keeps it within range.
    const soFar = (this.wanted = frames.slice(0, this.step));
    const images = await Promise.all(soFar.map((frame) => (frame.image ??= this.decoded(frame))));
    if (soFar !== this.wanted) return;  // The reader has moved on meanwhile.

    // A frame holds only the pixels that changed, so each is painted over the one before.
    const canvas = this.find("canvas");
    canvas.width = images[0].width;
    canvas.height = images[0].height;
    for (const image of images) canvas.getContext("2d").drawImage(image, 0, 0);
    canvas.ariaLabel = this.find(".caption").textContent = soFar.at(-1).caption;
    this.find("output").value = `${soFar.length} of ${frames.length}`;
  }

  decoded(frame) {
    const image = new Image();
    image.src = `data:image/webp;base64,${frame.changes}`;
    return new Promise((resolve) => (image.onload = () => resolve(image)));
  }
});
