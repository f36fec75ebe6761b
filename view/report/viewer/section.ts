/// <reference lib="dom" />
import type { Layer } from "./layers.ts";
import type { Changed, State } from "./state.ts";

/** What a section draws from. */
export interface Scene {
  /** The state when the drawing began. */
  readonly state: Readonly<State>;
  /** The chosen field of each visible run. */
  readonly layers: readonly Layer[];
  /** Lets a section skip what is still right. */
  readonly changed: Changed;
}

/** A part of the page that follows the state. */
export interface Section {
  /** Its element. */
  readonly root: HTMLElement;
  /** Brings it up to date. */
  draw(scene: Scene): void | Promise<void>;
}
