/// <reference lib="dom" />

/** A new element. Strings among the children stay text, so a user's names are never read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** A titled part of the page. */
export function card(id: string, title: Node | string, ...children: (Node | string)[]): HTMLElement {
  return element("section", { id, className: "card" }, element("h2", {}, title), ...children);
}

/** A button that does `action`. */
export function button(text: string, action: () => void): HTMLButtonElement {
  return element("button", { type: "button", onclick: action }, text);
}

/** A variant's label behind a dot of its colour. */
export function nameTag({ label, colour }: { label: string; colour: string }): HTMLElement {
  const dot = element("i");
  dot.style.background = colour;
  return element("span", { className: "name", title: label }, dot, label);
}

/** Sizes a canvas for the screen's pixel density and returns its cleared context, in CSS pixels. */
export function freshContext(canvas: HTMLCanvasElement, width: number, height: number): CanvasRenderingContext2D {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  const context = canvas.getContext("2d")!;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  context.fillStyle = "#5b6577";
  return context;
}
