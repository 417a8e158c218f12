/** Keeps what was typed and is not stored yet, so that it outlasts a reload of the tab. */

/**
 * Fills the control with its draft, and keeps the draft up to date.
 * @param {HTMLTextAreaElement | HTMLInputElement} control
 * @param {string} name
 * @returns {() => void} Empties both.
 */
export function keepDraft(control, name) {
  const key = `gve-draft:${name}`;
  control.value = sessionStorage.getItem(key) ?? control.value;
  control.addEventListener("input", () => {
    try {
      sessionStorage.setItem(key, control.value);
    } catch {
      sessionStorage.removeItem(key); // The draft is too long, and a part would mislead.
    }
  });
  return () => {
    control.value = "";
    sessionStorage.removeItem(key);
  };
}
