// The pictures of one failure, in four views.

const LABELS = {expected: "Expected", actual: "Actual", heat: "Heat map"};
const VIEWS = {side: "Side by side", slider: "Slider", blink: "Blink", heat: "Heat map"};
const BLINK_MILLISECONDS = 500;
const PAN_KEYS = {ArrowLeft: [48, 0], ArrowRight: [-48, 0], ArrowUp: [0, 48], ArrowDown: [0, -48]};

const probe = Object.assign(element("canvas"), {width: 1, height: 1})
  .getContext("2d", {willReadFrequently: true});

// A canvas stores premultiplied alpha, so the colours of translucent pixels are approximate.
function describePixel(image, x, y) {
  if (x < 0 || y < 0 || x >= image.naturalWidth || y >= image.naturalHeight) return "";
  probe.clearRect(0, 0, 1, 1);
  probe.drawImage(image, x, y, 1, 1, 0, 0, 1, 1);
  const [r, g, b, a] = probe.getImageData(0, 0, 1, 1).data;
  return a === 255 ? `${r} ${g} ${b}` : `~${r} ${g} ${b} alpha ${a}`;
}

class Viewer {
  constructor(result) {
    this.result = result;
    this.kinds = Object.keys(LABELS).filter(kind => result[kind]?.uri);
    this.paired = this.kinds.includes("expected") && this.kinds.includes("actual");
    const largest = side => Math.max(...this.kinds.map(kind => result[kind][side]));
    this.camera = new Camera(largest("width"), largest("height"));
    this.split = 0.5;
    this.layers = Object.fromEntries(this.kinds.map(kind => [kind, this.makeLayer(kind)]));
    this.stage = element("div.stage");
    this.stage.style.setProperty("--width", this.camera.width);
    this.stage.style.setProperty("--height", this.camera.height);
    this.node = element("div.viewer", this.makeToolbar(), this.stage);
    this.setView("side");
    new ResizeObserver(() => this.measure()).observe(this.stage);
  }

  offers(view) {
    return view === "side" || (view === "heat" ? this.kinds.includes("heat") : this.paired);
  }

  makeToolbar() {
    this.tabs = Object.entries(VIEWS).map(([view, label], index) => {
      const tab = button(label, `Key ${index + 1}`, () => this.setView(view));
      return Object.assign(tab, {value: view, disabled: !this.offers(view)});
    });
    this.readout = element("span.readout");
    this.level = element("span.level");
    this.pause = button("Pause", "Key b flips by hand", () => this.setBlinking(!this.timer));
    const zoom = (text, hint, key) => button(text, hint, () => this.press(key));
    return element("div.toolbar",
      this.kinds.length > 1 && element("div.group", ...this.tabs), this.pause, this.readout,
      this.result.worst && zoom("Worst window", "Key w", "w"),
      element("div.group", zoom("\u2212", "Zoom out", "-"), this.level, zoom("+", "Zoom in", "+")),
      element("div.group", zoom("Fit", "Key 0", "0"), zoom("1:1", "Key .", ".")));
  }

  // Makes the layer that shows one picture. A layer fills its pane, so that it hides any layer
  // under it.
  makeLayer(kind) {
    const {uri, width, height} = this.result[kind];
    const image = Object.assign(element("img"), {src: uri, alt: LABELS[kind], draggable: false});
    const sheet = element("div.sheet", image);
    const outline = (selector, box) => {
      const mark = sheet.appendChild(element(selector));
      ["--x", "--y", "--w", "--h"].forEach((name, i) => mark.style.setProperty(name, box[i]));
    };
    sheet.style.setProperty("--w", width);
    sheet.style.setProperty("--h", height);
    for (const region of this.result.ignored ?? []) outline("div.ignored", region);
    if (this.result.worst) outline("div.worst", this.result.worst);
    return element("div.layer", sheet);
  }

  makeLabel(kind) {
    const {width, height} = this.result[kind];
    const note = kind === "heat" ? "brighter is more visible" : `${width} \u00d7 ${height}`;
    return element(`span.label.${kind}`, element("b", LABELS[kind]), element("small", note));
  }

  makePane(...kinds) {
    const pane = element("div.pane", ...kinds.map(kind => this.layers[kind]));
    if (this.view === "slider") pane.append(this.makeHandle(pane));
    this.listen(pane);
    const labels = kinds.map(kind => this.makeLabel(kind));
    return element("figure", element("figcaption", ...labels), pane);
  }

  makeHandle(pane) {
    const handle = Object.assign(element("div.handle"), {tabIndex: 0});
    handle.setAttribute("role", "slider");
    handle.setAttribute("aria-label", "Boundary between expected and actual");
    handle.onpointerdown = event => {
      handle.setPointerCapture(event.pointerId);
      event.stopPropagation();
    };
    handle.onpointermove = event => {
      if (handle.hasPointerCapture(event.pointerId)) this.slideTo(event, pane);
    };
    return handle;
  }

  slideTo(event, pane) {
    this.split = clamp((event.clientX - pane.getBoundingClientRect().left) / pane.clientWidth, 0, 1);
    this.draw();
  }

  listen(pane) {
    const place = event => {
      const box = pane.getBoundingClientRect();
      return [event.clientX - box.left, event.clientY - box.top];
    };
    let last;
    pane.onpointerdown = event => {
      if (event.button !== 0) return;
      pane.setPointerCapture(event.pointerId);
      last = place(event);
    };
    pane.onpointermove = event => {
      const now = place(event);
      if (last && pane.hasPointerCapture(event.pointerId)) {
        this.camera.pan(now[0] - last[0], now[1] - last[1]);
        last = now;
        this.draw();
      }
      this.read(...this.camera.toPicture(...now).map(Math.floor));
    };
    pane.onpointerleave = () => this.readout.replaceChildren();
    pane.ondblclick = event => {
      this.camera.step(event.shiftKey ? -1 : 1, ...place(event));
      this.draw();
    };
    // The wheel without a modifier key scrolls the page. A pinch gesture arrives with ctrlKey set.
    pane.addEventListener("wheel", event => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.camera.zoomTo(this.camera.scale * 2 ** clamp(-event.deltaY / 100, -1, 1), ...place(event));
      this.draw();
    }, {passive: false});
  }

  read(x, y) {
    const parts = this.kinds.filter(kind => kind !== "heat").map(kind => {
      const colour = describePixel(this.layers[kind].querySelector("img"), x, y);
      return colour && element(`span.label.${kind}`, colour);
    }).filter(Boolean);
    this.readout.replaceChildren(...parts.length ? [element("span", `${x}, ${y}`), ...parts] : []);
  }

  setView(view) {
    if (!this.offers(view)) return;
    // Move the focus to the card, or it would be lost when the slider's handle is removed.
    if (this.stage.contains(document.activeElement)) this.node.closest("article").focus();
    this.view = this.stage.dataset.view = view;
    for (const tab of this.tabs) tab.setAttribute("aria-pressed", tab.value === view);
    const panes = view === "side" ? this.kinds.map(kind => [kind])
                                  : [view === "heat" ? ["heat"] : ["expected", "actual"]];
    this.stage.replaceChildren(...panes.map(kinds => this.makePane(...kinds)));
    this.stage.classList.remove("flipped");
    this.pause.hidden = view !== "blink";
    this.setBlinking(view === "blink" && !matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.measure();
  }

  setBlinking(on) {
    clearInterval(this.timer);
    this.timer = on && setInterval(() => this.stage.classList.toggle("flipped"), BLINK_MILLISECONDS);
    this.pause.textContent = on ? "Pause" : "Play";
  }

  measure() {
    const pane = this.stage.querySelector(".pane");
    if (!pane.clientWidth) return; // hidden by the filter, or not yet on the page
    Object.assign(this.camera, {paneWidth: pane.clientWidth, paneHeight: pane.clientHeight});
    this.draw();
  }

  draw() {
    const {origin, scale, fitScale} = this.camera;
    const {style, classList} = this.stage;
    style.setProperty("--left", `${Math.round(origin[0])}px`);
    style.setProperty("--top", `${Math.round(origin[1])}px`);
    style.setProperty("--pixel", `${scale}px`);
    style.setProperty("--split", `${this.split * 100}%`);
    // Shrinking without smoothing would drop whole rows, and small differences with them.
    classList.toggle("shrunk", scale * devicePixelRatio < 1);
    classList.toggle("zoomed", scale > fitScale);
    this.stage.querySelector(".handle")?.setAttribute("aria-valuenow", Math.round(this.split * 100));
    this.level.textContent = `${Math.round(scale * 100)}%`;
  }

  // Handles a key press. Returns whether the key is a shortcut of the viewer.
  press(key) {
    const {camera} = this;
    const view = Object.keys(VIEWS)[key - 1];
    const pan = PAN_KEYS[key];
    const zoomed = camera.scale > camera.fitScale;
    const sliding = this.view === "slider" && (!zoomed || document.activeElement.matches(".handle"));
    if (view) {
      this.setView(view);
    } else if (key === "+" || key === "=" || key === "-") {
      camera.step(key === "-" ? -1 : 1);
    } else if (key === "0") {
      camera.fit();
    } else if (key === ".") {
      camera.zoomTo(1);
    } else if (key === "w" && this.result.worst) {
      camera.show(this.result.worst);
    } else if (key === "b" && this.paired) {
      if (this.view !== "blink") this.setView("blink");
      this.setBlinking(false);
      this.stage.classList.toggle("flipped");
    } else if (pan?.[0] && sliding) {
      this.split = clamp(this.split - Math.sign(pan[0]) * 0.025, 0, 1);
    } else if (pan && zoomed) {
      camera.pan(...pan);
    } else {
      return false;
    }
    this.draw();
    return true;
  }
}
