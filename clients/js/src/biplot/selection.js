// The samples that the user points at or chooses, told to the page as events.
import { tell } from "./dom.js";

export class Selection {
  /** While a box is being dragged, its two corners in pixels. */
  box = null;
  #told = { hover: [], select: [] };

  constructor(container) {
    this.container = container;
  }

  hover(target) {
    const ids = idsOf(target);
    if (ids[0] !== this.#told.hover[0]) this.#tell("hover", ids);
  }

  pin(target) {
    this.choose(idsOf(target));
  }

  choose(ids) {
    if (ids.length || this.#told.select.length) this.#tell("select", ids);
  }

  #tell(what, ids) {
    this.#told[what] = ids;
    tell(this.container, what, { ids });
  }
}

const idsOf = (target) => (target?.kind === "sample" ? [target.name] : []);
