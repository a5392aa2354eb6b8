// The zoom and pan that all the panes of one failure share. The panes all have the same size.

const MAX_SCALE = 64;

class Camera {
  constructor(width, height) {
    Object.assign(this, {width, height, paneWidth: width, paneHeight: height});
    this.fit();
  }

  fit() {
    this.zoom = null; // null fits the picture to the pane
    this.x = this.width / 2; // the point of the picture at the middle of a pane
    this.y = this.height / 2;
  }

  get fitScale() {
    return Math.min(this.paneWidth / this.width, this.paneHeight / this.height, MAX_SCALE);
  }

  get scale() {
    return this.zoom ?? this.fitScale;
  }

  // The position of the picture's top left corner in a pane. The picture is centred if it fits, and
  // otherwise clamped so that it leaves no gap.
  get origin() {
    const place = (middle, side, pane) => {
      const spare = pane - side * this.scale;
      return spare >= 0 ? spare / 2 : clamp(pane / 2 - middle * this.scale, spare, 0);
    };
    return [place(this.x, this.width, this.paneWidth), place(this.y, this.height, this.paneHeight)];
  }

  toPicture(paneX, paneY) {
    const [left, top] = this.origin;
    return [(paneX - left) / this.scale, (paneY - top) / this.scale];
  }

  pan(dx, dy) {
    [this.x, this.y] = this.toPicture(this.paneWidth / 2 - dx, this.paneHeight / 2 - dy);
  }

  // Zooms about a point of the pane, which keeps showing the same point of the picture.
  zoomTo(scale, paneX = this.paneWidth / 2, paneY = this.paneHeight / 2) {
    const [x, y] = this.toPicture(paneX, paneY);
    if (scale < 1 && scale <= this.fitScale) {
      this.fit();
      if (this.fitScale > 1) this.zoom = 1;
      return;
    }
    this.zoom = Math.min(scale, MAX_SCALE);
    this.x = x + (this.paneWidth / 2 - paneX) / this.zoom;
    this.y = y + (this.paneHeight / 2 - paneY) / this.zoom;
  }

  // Zooms in or out to the next power of two, at which all pixels are drawn the same size.
  step(direction, ...point) {
    const level = Math.log2(this.scale);
    this.zoomTo(2 ** (direction > 0 ? Math.floor(level) + 1 : Math.ceil(level) - 1), ...point);
  }

  show([x, y, width, height]) {
    this.zoom = clamp(2 ** Math.ceil(Math.log2(this.fitScale * 2)), 8, MAX_SCALE);
    this.x = x + width / 2;
    this.y = y + height / 2;
  }
}
