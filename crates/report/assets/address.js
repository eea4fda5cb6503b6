// Keeps the reader's place in the page's address, so that a link opens on the same picture.

/** Browsers refuse more than about ten changes of address a second. */
const LEAST_PAUSE_MS = 120;

export class Address {
  /** @type {{key: string, read: () => string | null, apply: (value: string | null) => unknown}[]} */
  parts = [];
  isFollowing = true;
  isPausing = false;
  /** The last hash that was written or followed. */
  written = "";

  /**
   * Parts are applied in the order in which they were added. Null stands for the usual value.
   * @param {string} key
   * @param {() => string | null} read
   * @param {(value: string | null) => unknown} apply
   */
  add(key, read, apply) {
    this.parts.push({ key, read, apply });
  }

  /** @param {string} key @param {HTMLSelectElement} select */
  addChoice(key, select) {
    this.add(
      key,
      () => (select.selectedIndex > 0 ? select.value : null),
      (value) => {
        const options = [...select.options].map((option) => option.value);
        const index = Math.max(0, options.indexOf(value ?? options[0]));
        if (index === select.selectedIndex) return;
        select.selectedIndex = index;
        select.dispatchEvent(new Event("change"));
      },
    );
    select.addEventListener("change", () => this.update());
  }

  update() {
    if (this.isFollowing || this.isPausing || location.protocol === "about:") return;
    const values = new URLSearchParams();
    for (const { key, read } of this.parts) {
      const value = read();
      if (value !== null) values.set(key, value);
    }
    const hash = `#${String(values).replaceAll("%2C", ",")}`;
    if (hash === this.written) return;
    // The reader may have typed another address, which is about to be followed.
    if (location.hash !== this.written) return;
    history.replaceState(null, "", hash);
    this.written = location.hash;
    this.isPausing = true;
    setTimeout(() => {
      this.isPausing = false;
      this.update();
    }, LEAST_PAUSE_MS);
  }

  async follow() {
    this.isFollowing = true;
    this.written = location.hash;
    const values = new URLSearchParams(location.hash.slice(1));
    for (const { key, apply } of this.parts) await apply(values.get(key));
    this.isFollowing = false;
    this.update();
  }
}
